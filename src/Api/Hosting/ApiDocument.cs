using System.Globalization;
using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Jobs;
using CoGNeRe.Api.OpenApi;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace CoGNeRe.Api.Hosting;

/// <summary>The OpenAPI document and Swagger UI. Descriptions of types and fields come from their XML comments.</summary>
internal static class ApiDocument
{
    private const string KeyScheme = "apiKey";

    private static readonly Dictionary<int, string> Errors = new()
    {
        [400] = "The request is at fault. `detail` names the cause and the place.",
        [401] = "The API key is missing or unknown.",
        [404] = "There is no such job.",
        [409] = "The request does not fit the job as it is.",
        [412] = "`If-Match` or `If-None-Match` does not hold.",
        [413] = "The body is too large.",
        [422] = "The time or memory limit was reached before there was an answer.",
        [429] = "A limit on load was met. Try again after `Retry-After` seconds.",
        [503] = "The database is full or out of reach. Try again after `Retry-After` seconds.",
    };

    private static readonly Dictionary<int, string> SiteErrors = new()
    {
        [404] = "There is no such site.",
        [409] = "There are too many sites, or the idempotency key was used for another batch.",
    };

    public static void AddApiDocument(this IServiceCollection services) => services.AddOpenApi(options => options
        .AddSchemaTransformer(DescribeSchemaAsync)
        .AddOperationTransformer(DescribeOperationAsync)
        .AddDocumentTransformer(DescribeServiceAsync));

    public static void UseApiDocument(this WebApplication app)
    {
        app.MapOpenApi();
        app.UseSwaggerUI(ui =>
        {
            // Relative, so that it works under any path prefix.
            ui.SwaggerEndpoint("../openapi/v1.json", "CoGNeRe");
            ui.DocumentTitle = "CoGNeRe API";
            ui.EnableTryItOutByDefault();
        });
    }

    private static Task DescribeServiceAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken _)
    {
        document.Info = new()
        {
            Title = "CoGNeRe",
            Version = "v1",
            Description = "An anytime planner for stochastic shortest path problems. Submit a problem, follow its snapshots, "
                + "and take the best policy so far at any moment.",
        };
        // Relative to the document, which is the one address that is right behind every proxy.
        document.Servers = [new() { Url = ".." }];
        document.AddComponent(KeyScheme, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "One of the server's API keys. A server without keys needs none.",
        });
        document.Security = [new() { [new OpenApiSecuritySchemeReference(KeyScheme, document)] = [] }, []];
        return Task.CompletedTask;
    }

    private static async Task DescribeOperationAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        var id = operation.Parameters?.FirstOrDefault(parameter => parameter.Name == "id");
        id?.Description = "The job's id.";
        var site = operation.Parameters?.FirstOrDefault(parameter => parameter.Name == "name");
        site?.Description = SiteNames.Rule;
        foreach (var query in context.Description.ActionDescriptor.EndpointMetadata.OfType<QueryParameter>())
        {
            (operation.Parameters ??= []).Add(new OpenApiParameter
            {
                Name = query.Name,
                In = ParameterLocation.Query,
                Description = query.Description,
                Schema = await context.GetOrCreateSchemaAsync(query.Type, null, cancellation),
            });
        }

        if (context.Description.RelativePath?.StartsWith("v1/", StringComparison.Ordinal) != true)
            return;
        context.Document!.AddComponent(
            nameof(ProblemDetails), await context.GetOrCreateSchemaAsync(typeof(ProblemDetails), null, cancellation));
        Dictionary<string, OpenApiMediaType> content = new()
        {
            ["application/problem+json"] =
                new() { Schema = new OpenApiSchemaReference(nameof(ProblemDetails), context.Document) },
        };
        foreach (var (status, description) in Errors)
        {
            string key = status.ToString(CultureInfo.InvariantCulture);
            bool applies = status switch
            {
                404 => id is not null || (site is not null && operation.OperationId != "putSite"),
                409 or 412 or 422 => operation.Responses!.ContainsKey(key),
                413 => context.Description.HttpMethod is "POST" or "PUT" && operation.OperationId != "cancelJob",
                _ => true,
            };
            string text = site is null ? description : SiteErrors.GetValueOrDefault(status, description);
            if (applies)
                operation.Responses![key] = new OpenApiResponse { Description = text, Content = content };
        }
    }

    private static Task DescribeSchemaAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        var type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
        if (type.IsEnum)
        {
            schema.Type = JsonSchemaType.String;
            schema.Enum = schema.Enum?.Where(value => value is not null).ToList();
        }
        else if (type == typeof(StateDocument))
        {
            (schema.Type, schema.OneOf) = (null, [Text(), Texts(), MapState()]);
        }
        else if (type == typeof(Validation))
        {
            schema.AdditionalProperties = new OpenApiSchema();
        }
        return Task.CompletedTask;
    }

    private static OpenApiSchema Text() => new() { Type = JsonSchemaType.String };

    private static OpenApiSchema Texts(string? description = null) =>
        new() { Type = JsonSchemaType.Array, Items = Text(), Description = description };

    private static OpenApiSchema MapState() => new()
    {
        Type = JsonSchemaType.Object,
        Required = new HashSet<string> { "node" },
        Properties = new Dictionary<string, IOpenApiSchema>
        {
            ["node"] = new OpenApiSchema
            {
                Type = JsonSchemaType.String | JsonSchemaType.Null,
                Description = "Where the robot is, or null once it is stranded.",
            },
            ["open"] = Texts("The passages known to be open."),
            ["blocked"] = Texts("The passages known to be blocked."),
            ["done"] = Texts("With stops: those that have been served."),
            ["battery"] = new OpenApiSchema { Type = JsonSchemaType.Number, Description = "With a battery: its measured level." },
            ["from"] = new OpenApiSchema
            {
                Type = JsonSchemaType.String,
                Description = "On a map that restricts turns: the node before. Without it, the robot may leave by any edge.",
            },
        },
    };
}
