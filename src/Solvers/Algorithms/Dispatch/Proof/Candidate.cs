using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>A column for the MIP.</summary>
/// <param name="Column">The column.</param>
/// <param name="LeastLoads">No policy that it stands for puts less on a capacity.</param>
/// <param name="IsPolicy">
/// False if it acts in two ways in one state, which no rules can express. It then serves only in bounds.
/// </param>
internal sealed record Candidate(Column Column, Load[] LeastLoads, bool IsPolicy = true)
{
    /// <summary>A policy that stands for itself.</summary>
    public static Candidate Of(Column column) => new(column, column.Loads);
}
