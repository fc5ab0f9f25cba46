using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;
using V2GService.Api.Http;
using V2GService.Infrastructure;

namespace V2GService.Api.Docs;

/// <summary>Adds to each schema what doc comments cannot say: which fields an answer always has, and a request's defaults.</summary>
internal sealed class FieldDocs : ISchemaFilter
{
    /// <summary>Types that have no constructor arguments, yet are only ever answers.</summary>
    private static readonly Type[] Answers =
    [
        typeof(Metrics), typeof(Front), typeof(LimitUse), typeof(FlexibilityAnswer), typeof(FlexibilityPoint), typeof(CapacityAnswer),
        typeof(BusinessCaseAnswer), typeof(Payoff),
    ];

    private static readonly Dictionary<string, string> ProblemFields = new()
    {
        ["type"] = "A URI for the kind of problem.",
        ["title"] = "The kind of problem.",
        ["status"] = "The HTTP status.",
        ["detail"] = "The cause, in plain words.",
        ["instance"] = "Not used.",
        ["errors"] = "Every fault, keyed by path, each with the value seen and what is allowed.",
    };

    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema { Properties.Count: > 0 } shape || context.MemberInfo is not null)
        {
            return;
        }

        if (context.Type == typeof(Answer))
        {
            const string Kind = "Which question it answers: flexibility, capacity or businessCase.";
            shape.Properties["kind"] = new OpenApiSchema { Type = JsonSchemaType.String, Description = Kind };
        }

        if (context.Type.IsAssignableTo(typeof(Microsoft.AspNetCore.Mvc.ProblemDetails)))
        {
            shape.Properties.ToList().ForEach(field => field.Value.Description = ProblemFields.GetValueOrDefault(field.Key));
        }
        else if (context.Type.GetConstructor(Type.EmptyTypes) is null || Answers.Contains(context.Type))
        {
            shape.Required = new SortedSet<string>(shape.Properties.Keys.Except(SometimesLeftOut(context.Type)), StringComparer.Ordinal);
            shape.AdditionalPropertiesAllowed = true;
        }
        else
        {
            // In words, since generators make a field with a schema default compulsory.
            object defaults = Activator.CreateInstance(context.Type)!;
            foreach (JsonBinder.Field field in JsonBinder.FieldsOf(context.Type).Values.Where(field => !field.IsRequired))
            {
                if (field.Property.GetValue(defaults) is ValueType value)
                {
                    string shown = JsonSerializer.Serialize<object>(value, Json.Options).Replace("\"", "");
                    shape.Properties[field.Name].Description += $" Default: {shown}.";
                }
            }
        }
    }

    private static IEnumerable<string> SometimesLeftOut(Type type) => JsonBinder.FieldsOf(type).Values
        .Where(field => field.Property.IsDefined(typeof(JsonIgnoreAttribute)))
        .Select(field => field.Name);
}
