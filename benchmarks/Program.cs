using V2GService.Benchmarks;

Dictionary<string, Func<Task>> suites = new()
{
    ["fronts"] = FrontSuite.RunAsync,
    ["least"] = LeastPowerSuite.RunAsync,
    ["long"] = LongSuite.RunAsync,
    ["versus"] = VersusSuite.RunAsync,
    ["bigm"] = VersusSuite.FormulationsAsync,
    ["import"] = ImportSuite.RunAsync,
    ["service"] = ServiceSuite.RunAsync,
    ["start"] = StartSuite.RunAsync,
    ["faults"] = ServiceSuite.FaultsAsync,
    ["sharing"] = SharingSuite.RunAsync,
    ["replans"] = ReplanSuite.RunAsync,
    ["online"] = OnlineSuite.RunAsync,
    ["questions"] = QuestionSuite.RunAsync,
    ["live"] = LiveSuite.RunAsync,
    ["study"] = StudySuite.RunAsync,
};

if (args is [LibraryRun.ChildCommand, string engine, string file, string options])
{
    LibraryRun.SolveHere(engine, file, options);
    return 0;
}

if (!args.All(suites.ContainsKey))
{
    Console.Error.WriteLine(
        $"Usage: dotnet run --project benchmarks -c Release -- [{string.Join("] [", suites.Keys)}]. "
            + "With no suite named: fronts and versus.");
    return 2;
}

Console.WriteLine($"{Environment.ProcessorCount} cores, .NET {Environment.Version}");
foreach (string name in args.Length > 0 ? args : ["fronts", "versus"])
{
    await suites[name]();
}

return 0;
