using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Tests;

/// <summary>The whole flow LP with give-ups of a small problem, written out directly.</summary>
internal static class FlowProgram
{
    /// <summary>The least of a weighted sum of cost and risk within the limits, or null if nothing is within them.</summary>
    public static double? Least(SmallProblem problem, double costWeight, double riskWeight, double riskLimit, double energyLimit)
    {
        using var lp = new LinearProgram(new(60, long.MaxValue, default), new());
        for (int state = 0; state < problem.Goal; state++)
            lp.AddRow(state == 0 ? 1 : 0, state == 0 ? 1 : 0);
        int risk = lp.AddRow(0, riskLimit), energy = lp.AddRow(0, energyLimit);
        for (int state = 0; state < problem.Goal; state++)
        {
            lp.AddEntry(state, 1);
            lp.AddEntry(risk, 1);
            lp.EndColumn(riskWeight);
        }
        foreach (var action in problem.Actions)
        {
            foreach (int state in action.Outcomes.Select(o => o.Target).Union([action.State]).Except([problem.Goal]))
            {
                lp.AddEntry(state,
                    (state == action.State ? 1 : 0) - action.Outcomes.Where(o => o.Target == state).Sum(o => o.Probability));
            }

            lp.AddEntry(energy, action.Energy);
            lp.EndColumn(costWeight * action.Cost);
        }
        var status = lp.Solve(Simplex.Dual);
        Assert.True(status is LpStatus.Optimal or LpStatus.Infeasible, $"{status}");
        return status == LpStatus.Optimal ? lp.Objective : null;
    }
}
