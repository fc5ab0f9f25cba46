using System.Globalization;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Mvc;
using V2GService.Infrastructure;
using V2GService.Infrastructure.Storage;

namespace V2GService.Api.Http;

/// <summary>Turns every failure into RFC 9457 problem details.</summary>
internal static class Problems
{
    /// <summary>Retry-After, in seconds: a database is mostly back at once, and the limit on requests is by the minute.</summary>
    private const int RetryAfterOutage = 2, RetryAfterLimit = 60;

    public static void UseProblems(this WebApplication app)
    {
        app.Use(async (context, next) =>
        {
            try
            {
                await next(context);
                if (context.Response is { HasStarted: false, StatusCode: >= 400, ContentType: null })
                {
                    int status = context.Response.StatusCode;
                    await WriteAsync(context, new ProblemDetails { Status = status, Detail = Explain(status) });
                }
            }
            catch (Exception) when (context.RequestAborted.IsCancellationRequested)
            {
                // The caller has gone, so there is nobody to tell.
            }
            catch (Exception error) when (!context.Response.HasStarted)
            {
                ProblemDetails problem = Describe(error, context);
                if (problem.Status == 500)
                {
                    app.Logger.RequestFailed(context.GetEndpoint()?.DisplayName, error);
                }

                await WriteAsync(context, problem);
            }
        });
    }

    public static int StatusOf(RefusalKind kind) => kind switch
    {
        RefusalKind.Unidentified => StatusCodes.Status401Unauthorized,
        RefusalKind.Forbidden => StatusCodes.Status403Forbidden,
        RefusalKind.NotFound => StatusCodes.Status404NotFound,
        RefusalKind.Conflict => StatusCodes.Status409Conflict,
        RefusalKind.TooLarge => StatusCodes.Status413PayloadTooLarge,
        RefusalKind.UnknownFormat => StatusCodes.Status415UnsupportedMediaType,
        RefusalKind.Unprocessable => StatusCodes.Status422UnprocessableEntity,
        RefusalKind.TooMany => StatusCodes.Status429TooManyRequests,
        _ => StatusCodes.Status500InternalServerError,
    };

    private static string? Explain(int status) => status switch
    {
        404 => "There is nothing at this address. The routes are listed at /swagger.",
        405 => "This address does not take this method. The routes are listed at /swagger.",
        415 => "Send Content-Type: application/json, or multipart/form-data for an import.",
        _ => null,
    };

    private static ProblemDetails Describe(Exception error, HttpContext context) => error switch
    {
        InvalidInputException invalid => new HttpValidationProblemDetails(ByPath(invalid.Faults))
        {
            Status = 400,
            Title = "The request has faults.",
            Detail = invalid.Message,
        },
        RefusalException refusal => new ProblemDetails { Status = StatusOf(refusal.Kind), Detail = refusal.Message },
        BadHttpRequestException { StatusCode: 413 } => new ProblemDetails { Status = 413, Detail = ExplainBodyLimit(context) },
        BadHttpRequestException bad => new ProblemDetails { Status = bad.StatusCode, Detail = bad.Message },
        _ when DatabaseErrors.IsOutage(error) => new ProblemDetails
        {
            Status = 503,
            Detail = "The database is out of reach, or takes no writes. Try again shortly; no accepted job is lost.",
        },
        _ => new ProblemDetails { Status = 500, Detail = "The service hit a fault of its own. Its log has the details." },
    };

    private static Dictionary<string, string[]> ByPath(IEnumerable<Fault> faults) =>
        faults.GroupBy(fault => fault.Path, fault => fault.Message).ToDictionary(group => group.Key, group => group.ToArray());

    private static string ExplainBodyLimit(HttpContext context)
    {
        string limit = context.Request.HasFormContentType ? "MaxImportMb" : "MaxBodyMb";
        long? bytes = context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;
        return $"The body is over the limit {limit} of {bytes / Limits.BytesPerMb} MB.";
    }

    private static Task WriteAsync(HttpContext context, ProblemDetails problem)
    {
        context.Response.Headers.ETag = default;
        int? seconds = problem.Status switch { 503 => RetryAfterOutage, 429 => RetryAfterLimit, _ => null };
        if (seconds is { } pause && EventStream.IsAskedFor(context.Request))
        {
            // An EventSource gives up for good on an error status, but comes back after a stream that has ended.
            return EventStream.BeginAsync(context.Response, TimeSpan.FromSeconds(pause));
        }

        context.Response.Headers.RetryAfter = seconds?.ToString(CultureInfo.InvariantCulture);
        return TypedResults.Problem(problem).ExecuteAsync(context);
    }
}
