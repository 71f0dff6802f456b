using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>How the time to a proof grows with ten times the states, on slippery grids with 12% walls and 1% pits.</summary>
internal static class Grids
{
    public static async Task RunAsync(Bench bench)
    {
        Bench.Header(
            "Grid", "Penalty", "States", "FP cost", "Rules", "Start to proof ms", "In HiGHS ms", "Ratio", "With upload ms");
        // Crossing the larger grid costs more than the default penalty, so only the higher one asks for a whole policy.
        foreach (int penalty in (int[])[500, 5000])
        {
            double? smallest = null;
            foreach (int side in (int[])[100, 316])
            {
                var grid = Input.Of($"{side}×{side}", new SlipperyGrid(side, side).Write);
                var run = await bench.ProveAsync(grid, new() { ["deadEndPenalty"] = penalty });
                if (run.Best is not { } best)
                    continue;
                smallest ??= best.ElapsedSeconds;
                Bench.Row(
                    grid.Name, $"{penalty}", $"{best.Stats.States}", $"{best.FpCost:0.####}", $"{best.PolicyStates}",
                    $"{1000 * best.ElapsedSeconds:0}",
                    $"{1000 * best.Stats.LpSeconds:0}", $"{best.ElapsedSeconds / smallest:0.0}", $"{1000 * run.Seconds:0}");
            }
        }
    }
}
