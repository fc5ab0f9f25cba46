namespace V2GService.Service.Tests.Support;

/// <summary>The collection of the tests that nothing runs beside.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
