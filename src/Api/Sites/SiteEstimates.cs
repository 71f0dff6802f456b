using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Settings;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Kinds.Maps.Sites;
using CoGNeRe.Solvers.Estimates;

namespace CoGNeRe.Api.Sites;

/// <summary>Answers a task allocator's question: how long from each of these nodes to each of those?</summary>
internal sealed class SiteEstimates(
    SiteService service, SiteLibrary library, SolverGate gate, ServiceSettings settings, ServiceLimits limits)
{
    /// <summary>The time for solving pairs one by one, unless the request sets it.</summary>
    private const double DefaultSeconds = 2;

    /// <summary>
    /// Unless the request sets a time, pairs are solved only if their number times the map's moves is at most this: for instance
    /// 20 pairs on a map of 5,000 nodes, or 1,000 on a map of 100. A large matrix is thus never held up.
    /// </summary>
    private const long MostDefaultWork = 250_000;

    private static readonly JsonFields Fields =
        new(["from", "to"], "timeLimitSeconds", "speed", "graph", "vehicleType", "loaded", "loadSet");

    public async Task<EstimatesAnswer> AnswerAsync(string name, ReadOnlyMemory<byte> body, CancellationToken aborted)
    {
        var site = await library.OpenLatestAsync(await service.GetAsync(name));
        var (from, to, seconds, robot) = Read(body);
        var moves = site.State.TableFor(robot.Selection).With(robot.Settings);
        var options = limits.Fit(site.Options) with
        {
            Algorithm = Algorithm.Cognere,
            Cognere = null,
            RelativeGap = Snapshot.OptimalGap,
            Threads = 1,
        };
        var matrix = new TravelMatrix(
            moves,
            [.. from.Select((node, index) => moves.Graph.Find(node, $"from[{index}]"))],
            [.. to.Select((node, index) => moves.Graph.FindAll(node, $"to[{index}]"))],
            options);

        double spent = 0;
        await gate.RunAsync(
            stop =>
            {
                matrix.Search(limits.BudgetFor(new(), stop));
                bool areFew = (long)matrix.Approximated.Count() * moves.Count <= MostDefaultWork;
                double allowed = seconds ?? (areFew ? DefaultSeconds : 0);
                if (allowed > spent)
                {
                    var budget = limits.BudgetFor(options with { TimeLimitSeconds = allowed - spent }, stop);
                    matrix.Solve(budget);
                    spent += budget.ElapsedSeconds;
                    stop.ThrowIfCancellationRequested();
                }
                return matrix;
            },
            aborted);

        int approximated = matrix.Approximated.Count();
        string warning = $"{approximated} of the figures are approximations, because their way may cross a passage that can be " +
            "blocked. Set timeLimitSeconds to have more of them solved exactly.";
        return new(
            name, site.Pin.Version, Map(estimate => estimate.MeanSeconds), Map(estimate => estimate.GoalProbability),
            approximated == 0 ? null : Map(estimate => !estimate.IsExact), approximated == 0 ? [] : [warning]);

        T[][] Map<T>(Func<TravelEstimate, T> figure) =>
            [.. from.Select((_, source) => to.Select((_, target) => figure(matrix[source, target])).ToArray())];
    }

    private (List<string> From, List<string> To, double? Seconds, MapSource Robot) Read(ReadOnlyMemory<byte> body)
    {
        var json = new JsonCursor(JsonText.Clean(body, "request").Span, null, limits.Input);
        var (from, to, seconds, robot) = (new List<string>(), new List<string>(), (double?)null, new MapSource("request"));
        var scope = json.BeginObject(Fields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "from": from = json.Names(); break;
                case "to": to = json.Names(); break;
                case "timeLimitSeconds": seconds = json.Number(NumberRange.Amount); break;
                default: robot = robot.ReadField(ref json, field); break;
            }
        }
        json.End();
        if ((long)Math.Max(1, from.Count) * Math.Max(1, to.Count) > settings.Limits.MaxEstimates)
        {
            throw new Refusal(
                StatusCodes.Status413PayloadTooLarge,
                $"{from.Count} by {to.Count} are more than {settings.Limits.MaxEstimates} estimates (Limits:MaxEstimates).");
        }
        return (from, to, seconds, robot);
    }
}

/// <summary>The pairs of nodes to estimate the way between.</summary>
/// <param name="From">The nodes to start from, one for each row.</param>
/// <param name="To">The nodes to reach, one for each column.</param>
/// <param name="TimeLimitSeconds">
/// The time for solving exactly the pairs whose way may cross a passage. By default 2 if there are few of them, and else 0.
/// </param>
/// <param name="Speed">The robots' speed, in place of the site's.</param>
/// <param name="Graph">The nav graph, in place of the site's.</param>
/// <param name="VehicleType">The vehicle type, in place of the site's.</param>
/// <param name="Loaded">Whether the robots carry a load.</param>
/// <param name="LoadSet">The LIF load set that they carry.</param>
internal sealed record EstimatesInput(
    string[] From, string[] To, double? TimeLimitSeconds = null, double? Speed = null, string? Graph = null,
    string? VehicleType = null, bool? Loaded = null, string? LoadSet = null);

/// <summary>Matrices with a row for each node of <c>from</c> and a column for each of <c>to</c>.</summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">The version whose figures and closures were used.</param>
/// <param name="MeanSeconds">The mean time given that the robot arrives. Null where there is no way.</param>
/// <param name="GoalProbability">The chance that it arrives.</param>
/// <param name="Approximate">True where the figures are not those of the best policy. Null if they all are.</param>
/// <param name="Warnings">Why some figures are approximate.</param>
internal sealed record EstimatesAnswer(
    string Name, long Version, double?[][] MeanSeconds, double[][] GoalProbability, bool[][]? Approximate,
    IReadOnlyList<string> Warnings);
