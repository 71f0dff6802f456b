namespace CoGNeRe.Planning.Evaluation;

/// <summary>
/// Solves one component of a Markov chain by Gauss-Seidel sweeps. They track the probability that they have not yet followed to
/// an exit, and that bounds their error. In a chain that mixes quickly but is rarely left, that probability soon falls by the
/// same factor everywhere, and the rest is a geometric series.
/// </summary>
internal sealed class Sweeps(ComponentRows rows, Budget budget)
{
    /// <summary>Sweeps end when the probability not yet accounted for is below the rounding error of a double.</summary>
    private const double Negligible = 1e-16;

    /// <summary>
    /// The limits on the sum of a series get no closer than this rounding error, carried over its expected length. If that is
    /// more than <see cref="WidestLimits"/>, the series is not summed.
    /// </summary>
    private const double Rounding = 4e-15, WidestLimits = 1e-9;

    private const int SweepsPerTry = 16;

    private double[] given = [];
    private double[] result = [];
    private double[] pending = [];

    /// <summary>For values, both vectors before the last sweep. For visits, what the last two sweeps added.</summary>
    private double[] first = [], second = [];
    private bool forward;
    private long done;
    private double inflow;

    /// <summary>By row, the solution, once <see cref="TryFinish"/> has succeeded.</summary>
    public ReadOnlySpan<double> Result => result.AsSpan(0, rows.Count);

    /// <param name="vector">By node of the chain, its reward or, going <paramref name="visits"/>, its inflow.</param>
    /// <param name="visits">Whether to find visits and not values.</param>
    public void Start(ReadOnlySpan<double> vector, bool visits)
    {
        budget.Grow(ref given, rows.Count);
        budget.Grow(ref result, rows.Count);
        budget.Grow(ref pending, rows.Count);
        budget.Grow(ref first, rows.Count);
        budget.Grow(ref second, rows.Count);
        (forward, done, inflow) = (visits, 0, 0);
        for (int i = 0; i < rows.Count; i++)
        {
            inflow += given[i] = vector[rows.Nodes[i]];
            (result[i], pending[i]) = (0, forward ? given[i] : 1);
        }
    }

    /// <summary>Goes on until there have been this many sweeps in all.</summary>
    public bool TryFinish(double sweeps)
    {
        while (done < sweeps)
        {
            budget.Work.Add((2L * rows.Steps.EntryCount) + (4L * rows.Count));
            bool tries = ++done % SweepsPerTry == 0;
            if (forward ? SweepVisits() || (tries && TrySumVisits()) : SweepValues(tries) || (tries && TrySumValues()))
                return true;
        }
        return false;
    }

    /// <summary>
    /// Arithmetic on subnormal numbers is a hundred times slower, and they are far below any error that counts.
    /// </summary>
    private static double Flushed(double probability) => probability < 1e-280 ? 0 : probability;

    private bool SweepValues(bool remembers)
    {
        if (remembers)
        {
            Result.CopyTo(first);
            pending.AsSpan(0, rows.Count).CopyTo(second);
        }
        var leave = rows.Leave;
        double largest = 0;
        for (int i = 0; i < leave.Length; i++)
        {
            budget.CheckEvery(i + done);
            result[i] = (given[i] + rows.Steps.Dot(i, result)) / leave[i];
            pending[i] = Flushed(rows.Steps.Dot(i, pending) / leave[i]);
            largest = Math.Max(largest, pending[i]);
        }
        return largest <= Negligible;
    }

    private bool SweepVisits()
    {
        (first, second) = (second, first);
        var leave = rows.Leave;
        for (int i = leave.Length - 1; i >= 0; i--)
        {
            budget.CheckEvery(i + done);
            double visits = second[i] = Flushed(pending[i] / leave[i]);
            pending[i] = 0;
            result[i] += visits;
            if (visits > 0)
                rows.Steps.Spread(i, visits, pending);
        }
        return TotalPending() <= Negligible * inflow;
    }

    /// <summary>
    /// If the last sweep gained between two amounts per unit of probability that it followed to an exit, at every node, then so
    /// will all later ones.
    /// </summary>
    private bool TrySumValues()
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity, gains = 0, falls = 0, before = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            double gain = result[i] - first[i], fall = second[i] - pending[i];
            if (fall == 0 && gain == 0 && pending[i] == 0)
                continue;
            if (!(fall > 0))
                return false;
            (least, most) = (Math.Min(least, gain / fall), Math.Max(most, gain / fall));
            (gains, falls, before) = (gains + gain, falls + fall, before + second[i]);
        }
        return TryAddRest(gains / falls, pending, most - least, length: before / falls);
    }

    /// <summary>
    /// If the last sweep added between two shares of what the one before did, at every node, then so will all later ones. They
    /// go on until all the pending probability has left.
    /// </summary>
    private bool TrySumVisits()
    {
        double least = double.PositiveInfinity, most = 0, left = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            if (first[i] > 0 || second[i] > 0)
                (least, most) = (Math.Min(least, second[i] / first[i]), Math.Max(most, second[i] / first[i]));
            left += second[i] * rows.Exit[i];
        }
        double factor = TotalPending() / left;
        return most < 1 && TryAddRest(factor, second, factor * (most - least) / (1 - most) / most, length: 1 / (1 - most));
    }

    /// <summary>
    /// Adds a multiple of a vector to the result, if the doubt about the factor is down to rounding or shows in no entry.
    /// </summary>
    private bool TryAddRest(double factor, double[] vector, double doubt, double length)
    {
        bool isRounding = doubt <= Math.Abs(factor) * Math.Min(WidestLimits, Rounding * (length + done));
        double tolerance = Math.Min(WidestLimits, Rounding * length);
        for (int i = 0; !isRounding && i < rows.Count; i++)
        {
            if (!(doubt * vector[i] <= tolerance * (Math.Abs(result[i]) + Math.Abs(factor * vector[i]))))
                return false;
        }
        for (int i = 0; i < rows.Count; i++)
            result[i] += factor * vector[i];
        return true;
    }

    private double TotalPending()
    {
        double total = 0;
        foreach (double mass in pending.AsSpan(0, rows.Count))
            total += mass;
        return total;
    }
}
