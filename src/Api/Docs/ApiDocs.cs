using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Microsoft.OpenApi;
using V2GService.Infrastructure;

namespace V2GService.Api.Docs;

/// <summary>The OpenAPI document and Swagger UI. Fields are described by their doc comments.</summary>
internal static class ApiDocs
{
    /// <summary>An import has some 70 parts. In a box that scrolls, the needed ones are on one screen with Execute.</summary>
    private const string ShortForms = """
        <style>
          .opblock-section-request-body .table-container { max-height: 60vh; overflow-y: auto; border: 1px solid gray; }
          .opblock-section-request-body div:has(> .table-container)::after { content: "Scroll the box for more parts, all optional."; }
        </style>
        """;

    /// <summary>
    /// Swagger UI does nothing, and shows nothing, if a required file is missing. Sent anyway, the answer names it. Blank parts are
    /// left out, or the curl command above that answer would fill two screens.
    /// </summary>
    private const string SendAsFilledIn = """
        <style>.opblock-section-request-body .parameter__empty_value_toggle { display: none !important; }</style>
        <script>
          window.SendAsFilledIn = () => ({ statePlugins: { oas3: {
            wrapSelectors: { validateShallowRequired: () => () => [] },
            wrapActions: { setRequestBodyInclusion: (set) => (part) => set({ ...part, value: false }) },
          } } });
        </script>
        """;

    public static IServiceCollection AddApiDocs(this IServiceCollection services) => services
        .AddEndpointsApiExplorer()
        .Configure<Microsoft.AspNetCore.Mvc.JsonOptions>(options => Json.Configure(options.JsonSerializerOptions))
        .AddSwaggerGen(options =>
        {
            options.SwaggerDoc("v1", new OpenApiInfo
            {
                Title = "V2GService",
                Version = "v1",
                Description = "Computes the Pareto front of grid ramping, the bill, the peak, emissions or tracking "
                    + "against battery degradation for a lot of electric vehicles, "
                    + "with a checked schedule and a proven bound for each point. "
                    + "Start with POST /api/v1/jobs, whose examples run as they are; then read the job's front. "
                    + "Units are in the field names. Clients must tolerate new fields and codes.",
                License = new OpenApiLicense { Name = "MIT" },
            });
            foreach (Type type in new[] { typeof(Instance), typeof(ServiceSettings), typeof(ApiDocs) })
            {
                options.IncludeXmlComments(type.Assembly);
            }

            options.SupportNonNullableReferenceTypes();
            options.UseAllOfToExtendReferenceSchemas();
            options.UseOneOfForPolymorphism();
            options.SelectSubTypesUsing(type => type.GetCustomAttributes<JsonDerivedTypeAttribute>(false).Select(each => each.DerivedType));
            options.MapType<JsonObject>(
                () => new OpenApiSchema { Type = JsonSchemaType.Object, AdditionalProperties = new OpenApiSchema() });
            options.SchemaFilter<FieldDocs>();
            options.OperationFilter<OperationDocs>();
            options.AddSecurityDefinition("apiKey", new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.ApiKey,
                In = ParameterLocation.Header,
                Name = "X-Api-Key",
                Description = "Needed only if the operator has set keys. Authorization: Bearer works too.",
            });
            options.AddSecurityRequirement(
                document => new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("apiKey", document)] = [] });
        });

    public static void UseApiDocs(this WebApplication app)
    {
        app.UseSwagger();
        app.UseSwaggerUI(options =>
        {
            options.DocumentTitle = "V2GService API";
            options.HeadContent = ShortForms + SendAsFilledIn;
            options.ConfigObject.Plugins = [nameof(SendAsFilledIn)];
            options.SwaggerEndpoint("v1/swagger.json", "V2GService v1");
        });
    }
}
