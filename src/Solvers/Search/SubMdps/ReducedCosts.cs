using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>
/// The reduced costs of a <see cref="SubMdp"/>'s options under its policy's values, to about twice the precision of a double.
/// An option's reduced cost is what taking it once adds to the expected cost, so a negative one is a gain.
/// </summary>
/// <remarks>
/// Values that no option improves on are a lower bound on the optimum. That has to hold exactly: in a loop that is left once in
/// 1e15 rounds, a gain of 1e-15 a round is worth everything. So each value gets a correction in a second double, and reduced
/// costs are summed from differences between values. The only error allowed is a share of those very terms. It amounts to
/// changing the last digits of the costs and probabilities, which no loop magnifies.
/// </remarks>
internal sealed class ReducedCosts(SubMdp problem)
{
    /// <summary>
    /// The share of its terms by which a reduced cost may be negative and still count as 0. Summing them errs by about 1e-16
    /// for each. A gain of half this share is taken, so that what is left passes with room to spare.
    /// </summary>
    private const double TermTolerance = 2e-14;

    /// <summary>The corrections are about 1e-15 of a value, so this share of it is their own rounding error.</summary>
    private const double CorrectionNoise = 1e-29;

    /// <summary>Twice the rounding error of one subtraction.</summary>
    private const double SubtractionError = 4e-16;

    /// <summary>No evaluation is off by this share. A larger correction comes from a loop too long for doubles.</summary>
    private const double LargestCorrection = 1e-8;

    /// <summary>
    /// Covers what a product can lose by underflow. It is charged for each step between nodes of unequal value.
    /// </summary>
    private const double UnderflowError = 1e-300;

    private readonly Budget budget = problem.Space.Budget;
    private double[] corrections = [];

    public double CorrectedValue(int node) => problem.Values[node] + corrections[node];

    /// <summary>Works out the corrections, from the chain of the present picks. False means that they are of no use.</summary>
    public bool TryCorrect(AbsorbingChain chain)
    {
        budget.Grow(ref corrections, problem.NodeCount);
        var residuals = budget.Allocate<double>(problem.NodeCount);
        Array.Clear(corrections, 0, problem.NodeCount);
        for (int node = 0; node < residuals.Length; node++)
            residuals[node] = problem.Picks[node] == SubMdp.GiveUp ? 0 : Of(node, problem.Picks[node]).Reduced;
        chain.Values(residuals, 0);
        residuals.CopyTo(corrections, 0);
        budget.Release(residuals);
        for (int node = 0; node < residuals.Length; node++)
        {
            if (!(Math.Abs(corrections[node]) <= (LargestCorrection * problem.Values[node]) + Tolerances.Negligible))
                return false;
        }
        return true;
    }

    /// <summary>Makes the switches whose gain is too small for a sweep to see, and returns whether there were any.</summary>
    public bool TrySwitch()
    {
        bool switched = false;
        for (int node = 0; node < problem.NodeCount; node++)
        {
            budget.CheckEvery(node);
            foreach (int option in problem.OptionsOf(node))
            {
                if (option == problem.Picks[node])
                    continue;
                var (reduced, terms, _) = Of(node, option);
                if (reduced < -((TermTolerance / 2 * terms) + (CorrectionNoise * problem.Values[node])))
                {
                    (problem.Picks[node], switched) = (option, true);
                    corrections[node] += reduced;
                }
            }
        }
        return switched;
    }

    /// <summary>
    /// The least share to take off all corrected values so that no option improves on them. Taking off a share s adds s times
    /// an option's fixed cost to its reduced cost, so a free option with a gain makes this 1, which leaves the bound 0.
    /// Nodes of negligible value are not checked, so that amount has to be taken off all values too.
    /// </summary>
    public double ShareToTakeOff()
    {
        double share = 0;
        for (int node = 0; node < problem.NodeCount; node++)
        {
            budget.CheckEvery(node);
            if (CorrectedValue(node) <= Tolerances.Negligible)
                continue;
            share = Math.Max(share, 1 - (problem.Penalty / Math.Max(problem.Penalty, CorrectedValue(node))));
            foreach (int option in problem.OptionsOf(node))
            {
                var (reduced, terms, error) = Of(node, option);
                double gain = error - reduced - (TermTolerance * terms);
                if (gain > 0)
                    share = Math.Max(share, gain / (problem.Options[option].Fixed + gain));
            }
        }
        return share;
    }

    /// <summary>An option's reduced cost, the summed size of its terms, and any error beyond a share of those.</summary>
    private (double Reduced, double Terms, double Error) Of(int node, int option)
    {
        var values = problem.Values;
        var (_, _, fixedCost, exit) = problem.Options[option];
        var targets = problem.Steps.Columns(option);
        var weights = problem.Steps.Weights(option);
        double lost = exit * CorrectedValue(node), reduced = fixedCost - lost, terms = fixedCost + lost, error = 0;
        for (int i = 0; i < targets.Length; i++)
        {
            double fine = corrections[targets[i]] - corrections[node];
            double difference = values[targets[i]] - values[node] + fine, term = weights[i] * difference;
            (reduced, terms) = (reduced + term, terms + Math.Abs(term));
            error += (SubtractionError * weights[i] * Math.Abs(fine)) + (difference == 0 ? 0 : UnderflowError);
        }
        return (reduced, terms, error);
    }
}
