using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Benchmarks.Dispatch;

/// <summary>Runs a MIP until its gap is <paramref name="enough"/> or its time is up, and keeps what it found.</summary>
internal sealed class MipWatch(Budget budget, double enough) : IMipObserver
{
    public double[]? Values { get; private set; }

    public double Cost { get; private set; } = double.PositiveInfinity;

    public double Bound { get; private set; }

    /// <summary>When the gap was first small enough, if it was.</summary>
    public double? Seconds { get; private set; }

    public void Run(MixedIntegerProgram mip, HashSet<int>? ones)
    {
        try
        {
            mip.Solve(ones, this);
        }
        catch (BudgetException stop) when (stop.What == Exhausted.Time)
        {
            // What it had by then is the result.
        }
    }

    public void Improve(ReadOnlySpan<double> values, double cost) => (Values, Cost) = (values.ToArray(), cost);

    public bool Continue(double bound)
    {
        Bound = Math.Max(Bound, bound);
        if (Bound >= Cost * (1 - enough))
            Seconds ??= budget.ElapsedSeconds;
        return Seconds is null;
    }
}
