using System.Collections.Immutable;

namespace V2GService.Infrastructure.Import.Instances;

/// <summary>
/// Makes an instance from a load export, a charging log and further files. It never guesses silently: it warns, or it refuses and
/// names the part that would settle it.
/// </summary>
internal sealed class Importer(ImportFiles files, ImportContext context, Faults faults)
{
    private readonly Refusals _refusals = new();

    /// <summary>One with no horizon is replaced by one that has the default, also where the import is then refused.</summary>
    public ImportContext Context { get; private set; } = context;

    /// <summary>What could be read for the horizon, also where the import is then refused.</summary>
    public FileContents? Contents { get; private set; }

    public IReadOnlyList<Obstacle> Obstacles => _refusals.Found;

    /// <exception cref="InvalidInputException">Lists the faults of the parts and of each file.</exception>
    public static (Lot Lot, ImmutableArray<Notice> Warnings) Import(ImportRequest request, ImportFiles files, Limits limits, Faults faults)
    {
        Importer importer = new(files, ImportParts.Check(request, limits, faults), faults);
        return (importer.Run(), [.. WarningWords.Of(importer.Context)]);
    }

    /// <exception cref="InvalidInputException">Lists the faults of the parts and of each file.</exception>
    public Lot Run()
    {
        faults.Require(files.Load is not null, "load", "A load file is required.");
        SiteParts.Check(Context.Request, files, faults);
        if (!Context.HasHorizon)
        {
            _ = new FileContents(files, Context, _refusals);
            StopIfRefused();
            Context = Finish(() => DefaultHorizon.Of(Context));
        }

        FileContents contents = Contents = new FileContents(files, Context, _refusals);
        Context.Limits.CheckSize(contents.Stays.Length, Context.Periods, "vehicles", "end", faults);
        StopIfRefused();

        Instance instance = Finish(() => InstanceBuilder.Build(contents, files, Context));
        InstanceSize.Check(instance, Context.Limits, faults);
        faults.ThrowIfAny();
        return Lot.From(instance);
    }

    private T Finish<T>(Func<T> step)
    {
        T? result = _refusals.Attempt(step);
        StopIfRefused();
        return result!;
    }

    private void StopIfRefused()
    {
        foreach (Fault fault in Obstacles.Select(obstacle => RefusalWords.Of(obstacle, Context)).Distinct())
        {
            faults.Add(fault.Path, fault.Message);
        }

        faults.ThrowIfAny();
    }
}
