using CoGNeRe.Api.Http;
using CoGNeRe.Api.Storage;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Api.Hosting;

/// <summary>The answer of a probe that passes. One that fails answers 503 with problem details.</summary>
/// <param name="Status"><c>live</c> or <c>ready</c>.</param>
internal sealed record Health(string Status)
{
    public static void Map(WebApplication app)
    {
        var probes = app.MapGroup("/health").WithTags("Probes");
        probes.MapGet("/live", () => new Health("live")).WithName("live").WithSummary("Whether the process answers");
        probes.MapGet("/ready", ReadyAsync).WithName("ready").WithSummary("Whether the node can take work")
            .WithDescription("Passes once the warm-up is over, while the database answers and has room, and HiGHS solves.")
            .ProducesProblem(StatusCodes.Status503ServiceUnavailable);
    }

    private static async Task<Health> ReadyAsync(WarmUp warmUp, Database database, IHostApplicationLifetime lifetime)
    {
        if (lifetime.ApplicationStopping.IsCancellationRequested)
            throw NotReady("The service is stopping.");
        if (!warmUp.IsOver)
            throw NotReady("The service is warming up.");
        await database.ReadAsync(session => session.CountAsync("SELECT count(*) FROM migrations"));
        await database.RequireRoomAsync(0);
        CheckHighs();
        return new("ready");
    }

    /// <summary>Minimises x subject to 2x ≥ 1.</summary>
    private static void CheckHighs()
    {
        try
        {
            using var program = new LinearProgram(Budget.Unlimited, new());
            program.AddEntry(program.AddRow(1, double.PositiveInfinity), 2);
            program.EndColumn(cost: 1);
            if (program.Solve(Simplex.Dual) == LpStatus.Optimal && Math.Abs(program.Objective - 0.5) < 1e-9)
                return;
        }
        catch (Exception error)
        {
            throw NotReady($"HiGHS cannot be used: {error.GetBaseException().Message}");
        }
        throw NotReady("HiGHS gives a wrong answer to a test problem.");
    }

    private static Refusal NotReady(string why) => new(StatusCodes.Status503ServiceUnavailable, why);
}
