namespace V2GService.Api.Security;

/// <summary>Marks the endpoints that ask for less than the rule, which is a key that is not limited to sites.</summary>
internal static class EndpointAccess
{
    private static readonly object Open = new(), ForSiteKeys = new();

    public static TBuilder AllowWithoutKey<TBuilder>(this TBuilder endpoints)
        where TBuilder : IEndpointConventionBuilder => endpoints.WithMetadata(Open);

    /// <summary>Lets in keys that are limited to sites. The handler must then ask its <see cref="Caller"/> about each site.</summary>
    public static TBuilder AllowSiteKeys<TBuilder>(this TBuilder endpoints)
        where TBuilder : IEndpointConventionBuilder => endpoints.WithMetadata(ForSiteKeys);

    public static bool IsOpen(IEnumerable<object> metadata) => metadata.Contains(Open);

    public static bool TakesSiteKeys(IEnumerable<object> metadata) => metadata.Contains(ForSiteKeys);
}
