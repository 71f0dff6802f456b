namespace CoGNeRe.Solvers.Core;

/// <summary>How close two numbers must be to count as equal, and why. A double carries about 1e-16 of its value.</summary>
internal static class Tolerances
{
    /// <summary>Relative. Values this close differ only by the rounding that a sum over thousands of states collects.</summary>
    public const double ValueTie = 1e-12;

    /// <summary>Relative. What rounding can do to a single backup, with room for a few hundred outcomes.</summary>
    public const double BackupRounding = 1e-13;

    /// <summary>
    /// Goal probabilities tie within this share of their distance from 0 or 1, so a risk of 1e-10 still differs from none.
    /// </summary>
    public const double ProbabilityTie = 1e-10;

    /// <summary>
    /// Relative. What merging a few rounds of tied values costs a bound. A proof to within rounding may lack this much.
    /// </summary>
    public const double MergedTies = 2e-11;

    /// <summary>Absolute. Below this, products of probabilities underflow, so a value may be bounded by 0.</summary>
    public const double Negligible = 1e-250;

    /// <summary>A constraint counts as met within this. Mixtures come from an LP, which meets its rows no closer.</summary>
    public const double Constraint = 1e-8;

    /// <summary>Relative. How far below the optimum a final bound may stay: a thousandth of the gap for <c>optimal</c>.</summary>
    public const double FinalBound = 1e-9;
}
