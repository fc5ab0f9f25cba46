using System.Collections.Immutable;
using Microsoft.AspNetCore.Http.Features;
using V2GService.Infrastructure;

namespace V2GService.Api.Security;

/// <summary>Who sent a request: one of the keys, or anyone if there are none. A handler takes it as a parameter.</summary>
internal sealed class Caller
{
    /// <param name="id">See <see cref="Id"/>.</param>
    /// <param name="access">Whether it may write.</param>
    /// <param name="sites">Ids and names. None: every site, and all else.</param>
    public Caller(string? id, Access access, IReadOnlyCollection<string> sites)
    {
        (Id, Access) = (id, access);

        // What reads as an id is no name, so a site cannot pass for another by being called after its id.
        SiteIds = [.. sites.Where(IsId).Select(Guid.Parse)];
        SiteNames = [.. sites.Where(site => !IsId(site)).Select(site => site.Trim())];
    }

    /// <summary>The caller of a service that has no keys.</summary>
    public static Caller Anyone { get; } = new(null, Access.Write, []);

    /// <summary>Stands for the key in stored data. It is the same on every node, and null if the service has no keys.</summary>
    public string? Id { get; }

    public Access Access { get; }

    public ImmutableArray<Guid> SiteIds { get; }

    public ImmutableArray<string> SiteNames { get; }

    public bool IsLimitedToSites => !SiteIds.IsEmpty || !SiteNames.IsEmpty;

    /// <summary>How ASP.NET Core fills the parameter. An endpoint that is open has no caller.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) => new(context.Features.GetRequiredFeature<Caller>());

    /// <param name="id">Null for a site that is yet to be made.</param>
    /// <param name="name">Compared exactly. Null for a site that does not exist, or has no name.</param>
    public bool MayUseSite(Guid? id, string? name) =>
        !IsLimitedToSites || (id is { } known && SiteIds.Contains(known)) || (name is not null && SiteNames.Contains(name));

    /// <summary>Refuses with a 403 unless <see cref="MayUseSite"/>. The refusal tells nothing about the site.</summary>
    public void RequireSite(Guid? id, string? name)
    {
        if (!MayUseSite(id, name))
        {
            throw new RefusalException(RefusalKind.Forbidden, "This key is limited to named sites, and this site is not one of them.");
        }
    }

    private static bool IsId(string site) => Guid.TryParse(site, out _);
}
