using V2GService.Api.Http;
using V2GService.Infrastructure;

namespace V2GService.Service.Tests;

public class ProblemsTests
{
    [Fact]
    public void Each_kind_of_refusal_has_a_status_of_its_own() =>
        Assert.Equal([404, 409, 422, 413, 429, 401, 403, 415], Enum.GetValues<RefusalKind>().Select(Problems.StatusOf));
}
