namespace V2GService.Api.Jobs;

/// <summary>examples/job.json, which is built into the program.</summary>
internal static class ExampleJob
{
    public static byte[] Bytes { get; } = Read();

    private static byte[] Read()
    {
        using Stream resource = typeof(ExampleJob).Assembly.GetManifestResourceStream("V2GService.Api.wwwroot.example.json")!;
        byte[] bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    }
}
