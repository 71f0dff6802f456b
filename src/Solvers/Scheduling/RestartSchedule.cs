using System.Numerics;

namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Shares work equally between two variants of a randomised search, and restarts each after lengths that follow the sequence of
/// Luby, Sinclair and Zuckerman (1993): 1, 1, 2, 1, 1, 2, 4, … That is near the best when the right length is unknown.
/// </summary>
internal sealed class RestartSchedule
{
    private readonly uint[] attempts = new uint[2];
    private readonly long[] work = new long[2];

    /// <summary>The variant whose turn it is, 0 or 1.</summary>
    public int Variant => work[1] <= work[0] ? 1 : 0;

    /// <summary>How long its search may be, as a multiple of the shortest.</summary>
    public long Multiple
    {
        get
        {
            uint attempt = attempts[Variant] + 1;
            while (!BitOperations.IsPow2(attempt + 1))
                attempt -= (1u << BitOperations.Log2(attempt)) - 1;
            return (attempt + 1) / 2;
        }
    }

    /// <summary>Ends the turn. A search that succeeds early keeps its length for the next one.</summary>
    public void Record(Allowance allowance, bool succeeded)
    {
        int variant = Variant;
        attempts[variant] += succeeded && allowance.Used < allowance.Left ? 0u : 1;
        work[variant] += allowance.Used;
    }
}
