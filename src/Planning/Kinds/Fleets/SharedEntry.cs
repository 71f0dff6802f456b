namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>
/// A lift, a door or some lanes that robots share. Its load is the expected number of times that they cross its moves.
/// </summary>
/// <param name="Name">What users call it.</param>
/// <param name="Moves">Its moves.</param>
/// <param name="QueueSeconds">How long a crossing waits for each one before it.</param>
/// <param name="Capacity">The most load that it takes. Infinite if there is no limit.</param>
internal sealed record SharedEntry(string Name, int[] Moves, double QueueSeconds, double Capacity)
{
    /// <summary>Loads are sums of products of probabilities, so one that fits exactly may come out a little too large.</summary>
    private const double Rounding = 1e-10;

    /// <summary>The capacity as it was given. <see cref="Capacity"/> leaves out a fraction that no robot could use.</summary>
    public double? StatedCapacity { get; init; }

    public bool HasCapacity => double.IsFinite(Capacity);

    public bool Holds(double load) => load <= Capacity * (1 + Rounding);

    /// <summary>
    /// The queueing of all crossings: <see cref="QueueSeconds"/> × n(n − 1)/2 at a whole load n, and linear in between.
    /// </summary>
    public double QueueCost(double load)
    {
        double whole = Math.Floor(load);
        return whole < 1 ? 0 : QueueSeconds * whole * (load - ((whole + 1) / 2));
    }

    /// <summary>The most by which crossings paid at a price can exceed their queueing. A Lagrangian bound subtracts it.</summary>
    public double MostProfit(double price)
    {
        double load = QueueSeconds > 0 ? Math.Min(Capacity, Math.Ceiling(price / QueueSeconds)) : Capacity;
        return price == 0 ? 0 : double.IsInfinity(load) ? load : (price * load) - QueueCost(load);
    }
}

/// <summary>The expected crossings of one shared entry.</summary>
internal readonly record struct Load(int Entry, double Crossings)
{
    /// <summary>Two ways of adding up one load differ by no more than this, relatively.</summary>
    private const double Rounding = 1e-12;

    /// <summary>
    /// Whether no entry has more load in the first list than in the second. Both are in the order of the entries.
    /// </summary>
    public static bool AreWithin(Load[] loads, Load[] limits)
    {
        int place = 0;
        foreach (var (entry, crossings) in loads)
        {
            while (place < limits.Length && limits[place].Entry < entry)
                place++;
            if (place == limits.Length || limits[place].Entry != entry || crossings > limits[place].Crossings * (1 + Rounding))
                return false;
        }
        return true;
    }
}

/// <summary>Adds up the loads of one policy after another.</summary>
internal sealed class LoadSum(int entryCount)
{
    private readonly double[] sums = new double[entryCount];
    private readonly List<int> used = [];

    public void Add(int entry, double crossings)
    {
        if (sums[entry] == 0 && crossings > 0)
            used.Add(entry);
        sums[entry] += crossings;
    }

    /// <summary>The positive loads, in the order of the entries. The sum then starts again.</summary>
    public Load[] Take()
    {
        used.Sort();
        var loads = new Load[used.Count];
        for (int i = 0; i < loads.Length; i++)
            (loads[i], sums[used[i]]) = (new(used[i], sums[used[i]]), 0);
        used.Clear();
        return loads;
    }
}
