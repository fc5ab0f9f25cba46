using Microsoft.AspNetCore.Mvc;
using V2GService.Api.Security;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Sites;

namespace V2GService.Api.Sites;

/// <summary>The site that a request names. Handlers read it only through this, so none can forget whose it is.</summary>
internal sealed record SiteAddress([FromRoute(Name = "id")] Guid Id, Caller Caller, [FromServices] SiteStore Sites, CancellationToken Token)
{
    /// <summary>A key that is limited to other sites does not learn whether this one exists.</summary>
    public async Task<Site> ReadAsync()
    {
        Site? site = await Sites.FindAsync(Id, Token);
        Caller.RequireSite(Id, site?.Row.Name);
        return site ?? throw RefusalException.NotFound("site", Id);
    }
}
