using System.Collections.Immutable;
using System.CommandLine;
using System.Text.Json;
using V2GService.Api.Http;
using V2GService.Api.Instances;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Import;
using V2GService.Infrastructure.Import.Instances;

namespace V2GService.Api.Commands;

/// <summary>Makes an instance from users' files, with no server and no database. Each part of the API's import is an option.</summary>
internal sealed class ImportCommand
{
    public const string Name = "import";

    private const string FileInFolder = "instance.json";

    private static readonly Dictionary<string, JsonBinder.Field> Fields = JsonBinder.FieldsOf(typeof(ImportRequest));

    private readonly FieldOptions _fields = new(typeof(ImportRequest));

    private readonly Dictionary<string, Option<string>> _files = ImportForm.FileParts.ToDictionary(
        part => part.Key, part => new Option<string>(FieldOptions.FlagOf(part.Key)) { Description = part.Value, HelpName = "file" });

    private readonly Option<string> _out = new("--out", "-o")
    {
        Description = $"The file to write, or a folder for {FileInFolder}. Default: standard output.",
        HelpName = "path",
    };

    public ImportCommand(Func<ServiceSettings> settings)
    {
        Dictionary<string, string> meanings = FieldOptions.MeaningsOf(typeof(ImportRequest));
        Command = new Command(Name, "Make an instance from a load export and further files. It needs --load and --time-zone.");
        _files.Values.Append(_out)
            .Concat(Fields.Values.Select(field => _fields.Add(field.Name, FieldOptions.FlagOf(field.Name), meanings[field.Property.Name])))
            .ToList()
            .ForEach(Command.Options.Add);
        Command.SetAction(parsed => Run(parsed, settings().Limits));
    }

    public Command Command { get; }

    /// <summary>Messages name parts as the API does, so --dateOrder is taken for --date-order.</summary>
    public static string Respell(string argument) =>
        argument.Split('=')[0] is ['-', '-', .. var name] flag && Fields.TryGetValue(name, out JsonBinder.Field? field)
            ? FieldOptions.FlagOf(field.Name) + argument[flag.Length..]
            : argument;

    private static FileStream Create(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            return File.Create(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException("--out", $"{Faults.Show(path)} cannot be written. {error.Message}");
        }
    }

    private void Run(ParseResult parsed, Limits limits)
    {
        (Lot lot, ImmutableArray<Notice> warnings) = Import(parsed, limits);
        string? path = parsed.GetValue(_out) is { } given and not InputFile.StandardInput
            ? (Directory.Exists(given) || Path.EndsInDirectorySeparator(given) ? Path.Combine(given, FileInFolder) : given)
            : null;
        using (Stream target = path is null ? Console.OpenStandardOutput() : Create(path))
        {
            JsonSerializer.Serialize(target, lot.Instance, Json.Indented);
            target.Write("\n"u8);
        }

        Terminal.Warn([.. warnings, .. lot.Warnings]);
        Terminal.Tell($"Imported {lot.VehicleCount} vehicles and {lot.Horizon.Periods} periods from {Faults.Show(lot.Instance.Start)}"
            + (path is null ? "." : $" into {path}."));
    }

    private (Lot Lot, ImmutableArray<Notice> Warnings) Import(ParseResult parsed, Limits limits)
    {
        Upload? Read(string part) => parsed.GetValue(_files[part]) is { } path
            ? new Upload(part, Path.GetFileName(path), InputFile.Read(path, limits.MaxImportMb, nameof(Limits.MaxImportMb)))
            : null;
        string Typed(string path) => Fields.ContainsKey(path) || _files.ContainsKey(path) ? FieldOptions.FlagOf(path) : path;

        var files = ImportFiles.Of(Read);
        try
        {
            Faults faults = new();
            return Importer.Import(ImportForm.Bind(_fields.Given(parsed), faults), files, limits, faults);
        }
        catch (InvalidInputException invalid)
        {
            throw new InvalidInputException([.. invalid.Faults.Select(fault => fault with { Path = Typed(fault.Path) })]);
        }
    }
}
