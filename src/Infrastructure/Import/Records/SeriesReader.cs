using V2GService.Infrastructure.Import.Columns;
using V2GService.Infrastructure.Import.Sheets;
using V2GService.Infrastructure.Import.Tables;
using V2GService.Infrastructure.Import.Values;

namespace V2GService.Infrastructure.Import.Records;

/// <summary>Reads load, solar, prices or emissions from a table, as one value for each period of the horizon.</summary>
internal sealed class SeriesReader(Table whole, SeriesParts parts, ImportContext context)
{
    private readonly Table _table = whole.Where(parts.Where.Value, parts.Where.Part);
    private readonly Refusals _refusals = new();

    /// <summary>Of prices that have been read.</summary>
    public string? Currency { get; private set; }

    private bool IsRate => parts.Rate is not null;

    /// <summary>In kW, or in whole currency or grams per kWh. Null if the series is not required and the file lacks it.</summary>
    public double[]? Read(bool required)
    {
        if (_table.Sample.Count == 0)
        {
            throw _table.Refuse(new NoRows(_table.Filter));
        }

        SeriesColumns finder = new(_table, parts, context);
        Column[]? columns = _refusals.Attempt(() => finder.Find(required));
        if (columns is [])
        {
            return parts.IsAskedFor() ? throw _table.Lacks(parts.Role) : null;
        }

        if (columns is null && finder.NoneHasUnit())
        {
            _refusals.Add(finder.LacksUnit(null));
        }

        Unit[]? units = columns is null ? null : _refusals.Attempt(() => Array.ConvertAll(columns, column => UnitOf(column, finder)));
        SeriesTimes? times = _refusals.Attempt(() => new SeriesTimes(_table, parts, columns?[0], context));
        double[]? periods = times is null ? null : _refusals.Attempt(() => Read(times, columns ?? [], units, required));
        _refusals.ThrowIfAny();
        return periods is [] ? null : periods;
    }

    private Unit UnitOf(Column column, SeriesColumns finder)
    {
        if (IsRate)
        {
            Heading stated = finder.RateUnitOf(column);
            Currency = PriceUnit.CurrencyOf(stated) ?? PriceUnit.CurrencyOf(column.Heading);
            return parts.Rate!.UnitOf(stated)!;
        }

        Unit unit = finder.UnitOf(column);
        Quantity meant = parts.Kind switch { null => unit.Quantity, ValueKind.Power => Quantity.Power, _ => Quantity.Energy };
        if (meant == unit.Quantity)
        {
            return unit;
        }

        Unit twin = Unit.All.FirstOrDefault(each => each.Quantity == meant && each.Factor == unit.Factor)
            ?? throw _table.Refuse(new KindAgainstUnit(parts.KindPart, column.Heading, unit, meant));
        context.Note(_table.File, new UnitFromKind(parts.KindPart, unit, twin));
        return twin;
    }

    /// <summary>With a column or a unit still open, it reads on only to find what else is.</summary>
    private double[] Read(SeriesTimes times, Column[] columns, Unit[]? units, bool required)
    {
        bool needsUnitColumn = parts.Unit is null && columns is [{ Heading.Unit: null }];
        Column? unitColumn = needsUnitColumn ? UnitNotes.ColumnFor(_table, columns[0]) : null;
        List<SeriesRow>[] series = times.Read(unitColumn is null ? columns : [.. columns, unitColumn]);
        Array.ForEach(series, rows => SeveralSeries.RequireOne(_table, rows, columns, parts.Where.Part));
        if (IsRate && series.Length > 1)
        {
            throw _table.Refuse(new RatesNotAdded(parts.Where.Part, [.. series.Select(rows => rows[0].Key)]));
        }

        if (columns.Length == 0)
        {
            return [];
        }

        context.Note(_table.File, new SeriesUsed(parts.Role, columns, units?[0], times.Source, _table.Filter, series.Length > 1));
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
            || (parts.Kind is null && !IsRate && meter.Detect(Valued(asShown), values.Heading, values.Unit));
        bool areEnergies = values.Unit?.Quantity == Quantity.Energy;
        bool ends = !areReadings && IntervalEnds.Detect(_table, source, parts, [.. shown.SelectMany(rows => rows)], areEnergies, trial);
        List<Sample>[] samples = [.. shown.SelectMany(rows => values.Samples(timeline.Place(rows, ends), trial))];
        if (areReadings)
        {
            IntervalEnds.WarnIfGiven(_table, parts, areReadings: true, trial);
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
            trial.Note(_table.File, new EmptyColumn(series.Column));
            return [];
        }

        Resampler resampler = new(_table.File, parts.Role.Name, trial);
        double step = resampler.StepOf(series);
        Coverage coverage = Coverage.OfSeries(parts.Role.Name, series, TimeSpan.FromSeconds(step), trial);
        trial.Note(_table.File, required ? coverage : coverage with { Stretches = null });
        return trial.HasHorizon ? resampler.ToPeriods(series, step) : [];
    }
}
