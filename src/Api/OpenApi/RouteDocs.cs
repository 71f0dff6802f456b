using System.Text.Json.Nodes;
using Microsoft.OpenApi;

namespace CoGNeRe.Api.OpenApi;

/// <summary>A request body that runs as it stands.</summary>
internal sealed record BodyExample(string Name, string Summary, string Json)
{
    private const string Prefix = "request-examples/";

    /// <summary>The examples of a job's body, simplest first.</summary>
    public static IReadOnlyList<BodyExample> Jobs { get; } =
        [.. new[] { "explicit", "ppddl", "map", "constrained", "fleet" }.Select(Load)];

    private static BodyExample Load(string name)
    {
        using var file = typeof(BodyExample).Assembly.GetManifestResourceStream(Prefix + name)!;
        var example = JsonNode.Parse(file)!;
        return new(name, (string)example["summary"]!, example["value"]!.ToJsonString());
    }
}

/// <summary>Describes in the OpenAPI document what a route reads for itself.</summary>
internal static class RouteDocs
{
    private static readonly (string Name, bool IsFile, string Description)[] FormFields =
    [
        ("domain", true, "A PPDDL domain."),
        ("problem", true, "A PPDDL problem, or JSON: an explicit problem, a mission on the map, or a whole request."),
        ("map", true, "An Open-RMF nav graph, a VDA 5050 LIF file or a tmap2."),
        ("site", false, "In place of a map: the name of a stored site."),
        ("start", false, "With a map: the node where the robot is."),
        ("goals", false, "With a map: a goal node, or a JSON list of them."),
        ("graph", false, "With a building file: which of its nav graphs to use."),
        ("vehicleType", false, "With a LIF file: the vehicle type."),
        ("loaded", false, "With a LIF file: whether the vehicle carries a load."),
        ("loadSet", false, "With a LIF file: the load set that is carried."),
        ("options", false, "The options, as JSON."),
        ("constraints", false, "The constraints, as JSON."),
        ("name", false, "A label of your own."),
        ("priority", false, "A whole number. Among waiting jobs, the highest goes first."),
        ("problemName", false, "Which PPDDL problem to solve, if the files define several."),
    ];

    public static RouteHandlerBuilder WithHeader(this RouteHandlerBuilder route, string name, string description) =>
        route.Describe(operation => (operation.Parameters ??= []).Add(new OpenApiParameter
        {
            Name = name,
            In = ParameterLocation.Header,
            Description = description,
            Schema = new OpenApiSchema { Type = JsonSchemaType.String },
        }));

    public static RouteHandlerBuilder AlsoProducesText(this RouteHandlerBuilder route, string contentType) =>
        route.Describe(operation => operation.Responses!["200"].Content![contentType] =
            new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String } });

    /// <summary>The route still takes any content type, but the document names the one that clients should send.</summary>
    public static RouteHandlerBuilder WithJsonBody<T>(
        this RouteHandlerBuilder route, params (string Name, string Summary, string Json)[] examples)
        where T : notnull => route.Accepts<T>("*/*").Describe(operation =>
        {
            var content = operation.RequestBody!.Content!;
            content.Remove("*/*", out var body);
            body!.Examples = examples.ToDictionary(example => example.Name, IOpenApiExample (example) =>
                new OpenApiExample { Summary = example.Summary, Value = JsonNode.Parse(example.Json) });
            content["application/json"] = body;
        });

    /// <summary>A job's body: JSON, or a form with files.</summary>
    public static RouteHandlerBuilder WithJobBody(this RouteHandlerBuilder route) => route
        .WithJsonBody<JobInput>([.. BodyExample.Jobs.Select(example => (example.Name, example.Summary, example.Json))])
        .WithForm(FormFields);

    /// <summary>The form that a route takes in place of its JSON body.</summary>
    public static RouteHandlerBuilder WithForm(
        this RouteHandlerBuilder route, (string Name, bool IsFile, string Description)[] fields) => route
        .Describe(operation => operation.RequestBody!.Content!["multipart/form-data"] = new()
        {
            Schema = new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                Properties = fields.ToDictionary(field => field.Name, IOpenApiSchema (field) => new OpenApiSchema
                {
                    Type = JsonSchemaType.String,
                    Format = field.IsFile ? "binary" : null,
                    Description = field.Description,
                    // Swagger UI would fill in the word "string".
                    Default = field.IsFile ? null : "",
                }),
            },
        });

    private static RouteHandlerBuilder Describe(this RouteHandlerBuilder route, Action<OpenApiOperation> change) =>
        route.AddOpenApiOperationTransformer((operation, _, _) =>
        {
            change(operation);
            return Task.CompletedTask;
        });
}
