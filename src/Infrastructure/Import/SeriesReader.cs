namespace V2GService.Infrastructure.Import;

/// <summary>Reads load, solar or prices from a table, as one value for each period of the horizon.</summary>
internal sealed class SeriesReader(Table whole, SeriesParts parts, ImportContext context)
{
    private readonly Table _table = whole.Where(parts.Where.Value, parts.Where.Part);
    private readonly Refusals _refusals = new();

    /// <summary>Of prices that have been read.</summary>
    public string? Currency { get; private set; }

    private bool IsPrice => parts.Role == Vocabulary.Price;

    /// <summary>In kW, or in whole currency per kWh. Null if the series is not required and the file lacks it.</summary>
    public double[]? Read(bool required)
    {
        if (_table.Sample.Count == 0)
        {
            throw _table.Refuse(_table.Filter is null ? "it has headings but no rows." : $"no row has {_table.Filter}.");
        }

        SeriesColumns finder = new(_table, parts, context);
        Column[]? columns = _refusals.Attempt(() => finder.Find(required));
        if (columns is [])
        {
            RequireNoSolarParts();
            return null;
        }

        if (columns is null && finder.NoneHasUnit())
        {
            _refusals.Add(finder.LacksUnit($"the {parts.Role.Name}"));
        }

        Unit[]? units = columns is null ? null : _refusals.Attempt(() => Array.ConvertAll(columns, column => UnitOf(column, finder)));
        SeriesTimes? times = _refusals.Attempt(() => new SeriesTimes(_table, parts, context));
        double[]? periods = times is null ? null : _refusals.Attempt(() => Read(times, columns ?? [], units, required));
        _refusals.ThrowIfAny();
        return periods is [] ? null : periods;
    }

    private void RequireNoSolarParts()
    {
        ImportRequest request = context.Request;
        if ((request.SolarWhere ?? request.SolarTimeColumn ?? (object?)request.SolarKind ?? request.SolarStamps) is not null)
        {
            throw _table.Lacks(parts.Role);
        }
    }

    private Unit UnitOf(Column column, SeriesColumns finder)
    {
        if (IsPrice)
        {
            Heading stated = finder.PriceUnitOf(column);
            Currency = PriceUnit.CurrencyOf(stated) ?? PriceUnit.CurrencyOf(column.Heading);
            return PriceUnit.Of(stated)!;
        }

        Unit unit = finder.UnitOf(column);
        Quantity meant = parts.Kind switch { null => unit.Quantity, ValueKind.Power => Quantity.Power, _ => Quantity.Energy };
        if (meant == unit.Quantity)
        {
            return unit;
        }

        Unit twin = Unit.All.FirstOrDefault(each => each.Quantity == meant && each.Factor == unit.Factor)
            ?? throw _table.Refuse($"{column.Heading} is in {unit.Name}, which is no {Json.Name(meant)}.", parts.KindPart);
        context.Warn("valueAssumed", _table.File, $"going by {parts.KindPart}, {unit.Name} was read as {twin.Name}.");
        return twin;
    }

    /// <summary>With a column or a unit still open, it reads on only to find what else is.</summary>
    private double[] Read(SeriesTimes times, Column[] columns, Unit[]? units, bool required)
    {
        bool needsUnitColumn = parts.Unit is null && columns is [{ Heading.Unit: null }];
        Column? unitColumn = needsUnitColumn ? UnitNotes.ColumnFor(_table, columns[0]) : null;
        List<SeriesRow>[] series = times.Read(unitColumn is null ? columns : [.. columns, unitColumn]);
        Array.ForEach(series, rows => SeveralSeries.RequireOne(_table, rows, columns, parts.Where.Part, context));
        if (IsPrice && series.Length > 1)
        {
            string keys = Choices.List(series.Select(rows => rows[0].Key));
            throw _table.Refuse($"prices cannot be added up. Choose one of {keys}.", parts.Where.Part);
        }

        if (columns.Length == 0)
        {
            return [];
        }

        string headings = string.Join(" + ", columns.Select(column => column.Heading));
        string chosen = _table.Filter is null ? "" : $", from the {(series.Length > 1 ? "sum of the " : "")}rows with {_table.Filter}";
        string inUnit = units is null ? "" : $" in {units[0].Name}";
        context.Warn("columnUsed", _table.File, $"the {parts.Role.Name} is {headings}{inUnit}, with times from {times.Source}{chosen}.");
        SeriesValues values = new(_table, parts, columns, units, series, context);
        IEnumerable<Stamp?> stamps = series.SelectMany(rows => rows).Select(row => (Stamp?)row.Stamp);
        return DateOrders.Read(_table, context, stamps, (reading, trial) =>
        {
            Series found = Place(times.Source, series, values, reading, trial);
            return units is null ? [] : Resample(found, required, trial);
        });
    }

    private Series Place(TimeSource source, List<SeriesRow>[] series, SeriesValues values, DateReading reading, ImportContext trial)
    {
        Timeline timeline = new(_table.File, source, reading, trial);
        List<(DateTime Local, SeriesRow Row)>[] shown = Array.ConvertAll(series, timeline.Shown);
        MeterReadings meter = new(_table.File, parts, trial);
        Sample[][] Valued(IEnumerable<List<Sample>> each) =>
            [.. each.Select(samples => samples.Where(sample => sample.Value is not null).ToArray().InOrderOf(sample => sample.Time))];

        // Whether values count up shows in their order alone, before it is known what their times mean.
        IEnumerable<List<Sample>> asShown = shown.SelectMany(rows => values.Samples(
            [.. Once(rows).Select(each => (new DateTimeOffset(each.Local, TimeSpan.Zero), each.Row))], null));
        bool areReadings = parts.Kind == ValueKind.Reading
            || (parts.Kind is null && !IsPrice && meter.Detect(Valued(asShown), values.Heading, values.Unit));
        bool ends = !areReadings && IntervalEnds.Detect(_table, source, parts, [.. shown.SelectMany(rows => rows)], trial);
        List<Sample>[] samples = [.. shown.SelectMany(rows => values.Samples(timeline.Place(rows, ends), trial))];
        if (areReadings)
        {
            IntervalEnds.WarnIfGiven(_table, parts, "readings, each taken at its time", trial);
            samples = meter.Differences(Valued(samples.Select(each => SeveralSeries.Once(each, _table.File).ToList())));
        }

        List<Sample> sum = SeveralSeries.Sum(samples, _table.File, trial);
        return new Series(sum, values.Unit!, ends, areReadings, series[0][0].Stamp.Date, values.Name);
    }

    /// <summary>Only a typical day has been repeated.</summary>
    private static IEnumerable<(DateTime Local, SeriesRow Row)> Once(List<(DateTime Local, SeriesRow Row)> shown) =>
        shown is [{ Row.Stamp.Date: null }, ..] ? shown.DistinctBy(each => each.Row.Index) : shown;

    private double[] Resample(Series series, bool required, ImportContext trial)
    {
        bool IsUseful(Sample sample) =>
            sample.Value is not null && (!trial.HasHorizon || (sample.Time >= trial.Start && sample.Time <= trial.End));
        if (!required && !series.Samples.Exists(IsUseful))
        {
            trial.Warn("valueIgnored", _table.File, $"{Faults.Show(series.Column)} is empty in the horizon, and was left out.");
            return [];
        }

        Resampler resampler = new(_table.File, parts.Role.Name, trial);
        double step = resampler.StepOf(series.Samples);
        Coverage coverage = Coverage.OfSeries(_table.File, parts.Role.Name, series, TimeSpan.FromSeconds(step), trial);
        trial.Coverages.Add(required ? coverage : coverage with { Days = null });
        return trial.HasHorizon ? resampler.ToPeriods(series.Samples, series.Unit, series.LabelsEnds) : [];
    }
}
