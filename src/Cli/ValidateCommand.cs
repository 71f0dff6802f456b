using System.CommandLine;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Cli;

/// <summary><c>cognere validate</c>: reads and grounds a request without solving it, or lists what is on a map.</summary>
internal static class ValidateCommand
{
    /// <summary>A longer list is cut short in the table. JSON has all of it.</summary>
    private const int ListedNames = 200;

    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print the warnings and sizes as JSON." };
        var command = new Command("validate", "Check a problem and print its sizes, or list what is on a map.") { json };
        var arguments = new RequestArguments(command);
        command.SetAction(parsed =>
        {
            var parts = arguments.Parts(parsed);
            return (int)(ReadBareMap(parts) is { } graphs
                ? ListMap(graphs, parsed.GetValue(json))
                : Run(RequestReader.Read(parts), parsed.GetValue(json)));
        });
        return command;
    }

    /// <summary>The chosen graph, or else every graph, of a map that comes without a mission. Null for any other input.</summary>
    private static List<MapGraph>? ReadBareMap(IReadOnlyList<RequestPart> parts)
    {
        if (parts.Where(part => !MapSelection.Fields.Contains(part.Field)).ToList() is not [{ FileName: { } name } file])
            return null;
        var utf8 = JsonText.Clean(file.Content, name);
        if (!MapFile.IsMap(utf8.Span, InputLimits.Default))
            return null;
        var selection = parts.Where(part => part != file).Aggregate(
            new MapSelection { IsPreview = true },
            (chosen, part) => chosen.With(part.Field, TextDecoder.Decode(part.Content.Span, part.Field)));
        var first = Read(selection);
        var others = selection.Graph is null ? first.Graphs.Offered.Skip(1) : [];
        return [first, .. others.Select(graph => Read(selection with { Graph = graph }))];

        MapGraph Read(MapSelection part) => MapFile.Read(utf8, name, part, InputLimits.Default);
    }

    private static ExitCode ListMap(List<MapGraph> graphs, bool asJson)
    {
        string[] warnings = [.. graphs.SelectMany(graph => graph.Warnings).Distinct()];
        Words.Warn(warnings);
        if (asJson)
        {
            Output.Json(new { Warnings = warnings, Maps = graphs.Select(MapOutline.Of) });
            return ExitCode.Success;
        }
        Output.Table(
        [
            ("valid", "yes"),
            .. FileRows(MapOutline.Of(graphs[0])),
            .. graphs.SelectMany(graph => GraphRows(MapOutline.Of(graph))
                .Concat([("nodes", graph.Nodes.Count), ("edges", graph.Edges.Count(edge => edge.Usable))])),
        ]);
        return ExitCode.Success;
    }

    private static ExitCode Run(PlanningRequest request, bool asJson)
    {
        var problem = request.Problem;
        Words.Warn(request.Warnings);
        List<(string Name, object? Value)> facts =
        [
            ("objective", JsonEnum.Name(request.Objective)),
            ("costs", problem.Costs is { } costs ? JsonEnum.Name(costs) : null),
        ];
        try
        {
            var sizes = problem.Prepare(request.Options.MakeBudget(CancellationToken.None));
            facts.AddRange(sizes.Select(size => (size.Key, (object?)size.Value)));
        }
        catch (BudgetException stop)
        {
            string limit = stop.What == Exhausted.Time ? "--time-limit" : "--memory-limit";
            Words.Tell(stop.Detail ?? $"The files read well, but the problem could not be prepared within {limit}.");
            return ExitCode.LimitWithoutResult;
        }
        if (problem is MapProblem { Graph: var graph } && MapOutline.Of(graph) is var outline)
            facts.AddRange(asJson ? [("maps", new[] { outline })] : [.. FileRows(outline), .. GraphRows(outline)]);
        if (asJson)
            Output.Json(facts.Prepend(("warnings", request.Warnings)).ToDictionary());
        else
            Output.Table([("valid", "yes"), .. facts]);
        return ExitCode.Success;
    }

    private static (string Label, object? Value)[] FileRows(MapOutline map) =>
    [
        ("format", map.Format), ("graphs", Listed(map.Graphs)), ("vehicle types", Listed(map.VehicleTypes)),
        ("vehicle type", map.VehicleType), ("load sets", Listed(map.LoadSets)),
    ];

    private static (string Label, object? Value)[] GraphRows(MapOutline map) =>
    [
        ("graph", map.Graph), ("levels", Listed(map.Levels)), ("doors", Listed(map.Doors)), ("lifts", Listed(map.Lifts)),
        ("named nodes", Listed(map.NamedNodes)), ("stations", Listed(map.Stations)),
    ];

    private static string? Listed(IReadOnlyList<string> names) => names.Count switch
    {
        0 => null,
        <= ListedNames => string.Join(", ", names),
        _ => $"{string.Join(", ", names.Take(ListedNames))} and {names.Count - ListedNames} more, which --json lists",
    };
}
