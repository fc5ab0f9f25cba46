using System.Text.Json;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Exports;
using V2GService.Infrastructure.Jobs;
using V2GService.Infrastructure.Reports;
using V2GService.Infrastructure.Storage;
using V2GService.Optimization;

namespace V2GService.Api.Commands;

/// <summary>A command's files. A solve's are named and laid out as the API's downloads are.</summary>
internal sealed class ResultFolder
{
    private readonly string _path;

    /// <summary>Tries the folder at once, so that no solve is lost to it.</summary>
    public ResultFolder(string path)
    {
        _path = path;
        try
        {
            Directory.CreateDirectory(path);
            File.Create(Path.Combine(path, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = File.Exists(path) ? "It is a file." : error.Message;
            throw new InvalidInputException("--out", $"The folder {Faults.Show(path)} cannot be written. {cause}");
        }
    }

    /// <summary>An earlier solve's schedules go where this front has no such point. Other files stay.</summary>
    public async Task WriteAsync(Lot lot, Solution solution)
    {
        Front front = solution.Front;
        (string Key, ScheduleResult Result)[] schedules = [.. SchedulesOf(lot, solution)];
        HashSet<Schedule> seen = new(ReferenceEqualityComparer.Instance);
        foreach ((string key, ScheduleResult result) in schedules.Where(each => seen.Add(each.Result.Schedule)))
        {
            JobLease.RequireValid(lot.Instance, key, result.Schedule, front.DegradationModel, result.Point?.BudgetPpm ?? 0);
        }

        IEnumerable<string> further = Enumerable.InfiniteSequence(front.Points.Length, 1).Select(ResultStore.Key)
            .TakeWhile(key => File.Exists(Path.Combine(_path, ScheduleFile(key))));
        foreach (string key in further.Append(ResultStore.CheapestKey))
        {
            File.Delete(Path.Combine(_path, ScheduleFile(key)));
            File.Delete(Path.Combine(_path, TimeseriesFile(key)));
            File.Delete(Path.Combine(_path, ProfilesFile(key)));
        }

        await WriteAsync("front.json", stream => JsonSerializer.SerializeAsync(stream, front, Json.Indented));
        await WriteAsync("front.csv", stream => CsvExport.WriteAsync(stream, front));
        foreach ((string key, ScheduleResult result) in schedules)
        {
            await WriteAsync(ScheduleFile(key), stream => CsvExport.WriteAsync(stream, result, ScheduleDocument.Of(result)));
            await WriteAsync(TimeseriesFile(key), stream => CsvExport.WriteAsync(stream, TimeseriesRow.Of(lot, result.Schedule)));
        }
    }

    /// <summary>
    /// An earlier solve's profiles go even if none are asked for, so that they are never sent for this one's. Returns the warnings of the
    /// knee's, and one for each schedule that cannot be expressed.
    /// </summary>
    public async Task<Notice[]> WriteProfilesAsync(Lot lot, Solution solution, OcppRequest? request)
    {
        List<Notice> warnings = [];
        foreach ((string key, ScheduleResult result) in SchedulesOf(lot, solution))
        {
            File.Delete(Path.Combine(_path, ProfilesFile(key)));
            if (request is null)
            {
                continue;
            }

            try
            {
                OcppProfiles[] parts = request.IsSafe ? [.. new SafeProfiles(result, request).InParts()] : [OcppExport.Of(result, request)];
                await WriteAsync(ProfilesFile(key), stream => JsonSerializer.SerializeAsync(stream, parts, Json.Indented));
                warnings.AddRange(key == ResultStore.KneeKey ? parts[0].Warnings : []);
            }
            catch (RefusalException refusal)
            {
                warnings.Add(new Notice("valueIgnored", $"{ProfilesFile(key)} was not written. {refusal.Message}", "--ocpp"));
            }
        }

        return [.. warnings];
    }

    public Task WriteReportAsync(Lot lot, SolveOptions options, Solution solution)
    {
        ScheduleResult shown = SchedulesOf(lot, solution).First(each => each.Key == JobReport.UsualKey(solution.Front)).Result;
        return WriteTextAsync("report.html", JobReport.Write(new Plan(solution.Front, shown, solution.Uncontrolled), options));
    }

    public Task WriteTextAsync(string name, string text) => File.WriteAllTextAsync(Path.Combine(_path, name), text);

    public async Task WriteAsync(string name, Func<Stream, Task> write)
    {
        await using FileStream file = File.Create(Path.Combine(_path, name));
        await write(file);
    }

    private static string ProfilesFile(string key) => $"ocpp-{key}.json";

    private static string ScheduleFile(string key) => $"schedule-{key}.csv";

    private static string TimeseriesFile(string key) => $"timeseries-{key}.csv";

    private static IEnumerable<(string Key, ScheduleResult Result)> SchedulesOf(Lot lot, Solution solution)
    {
        Front front = solution.Front;
        ScheduleResult Of(Schedule schedule, FrontPoint? point) =>
            new(lot, schedule, front.DegradationModel, point) { Objective = front.Objective };

        (string Key, int? Index)[] points =
        [
            .. front.Points.Select(point => (ResultStore.Key(point.Index), point.Index)),
            (ResultStore.KneeKey, front.KneeIndex), (ResultStore.CheapestKey, front.CheapestIndex),
        ];
        return points.Where(each => each.Index is not null)
            .Select(each => (each.Key, Of(solution.Schedules[each.Index!.Value], front.Points[each.Index.Value])))
            .Append((ResultStore.G2vKey, Of(solution.G2v, null)))
            .Append((ResultStore.UncontrolledKey, Of(solution.Uncontrolled, null)));
    }
}
