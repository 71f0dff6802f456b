using CoGNeRe.Planning.Kinds.Fleets;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>The seconds that pricing charges for one crossing of each shared entry. None is negative.</summary>
internal sealed class Prices(FleetProblem fleet, double[] byEntry)
{
    public IReadOnlyList<double> ByEntry => byEntry;

    public double this[int entry] => byEntry[entry];

    public static Prices None(FleetProblem fleet) => new(fleet, new double[fleet.Shared.Count]);

    /// <summary>The least that any round charges: nothing, except the penalty where the capacity is 0.</summary>
    public static Prices Lowest(FleetProblem fleet, double penalty) =>
        new(fleet, [.. fleet.Shared.Select(entry => entry.Capacity == 0 ? penalty : 0)]);

    /// <summary>The sum of the prices of the entries that a move belongs to.</summary>
    public double OfMove(int move)
    {
        double sum = 0;
        foreach (int entry in fleet.EntriesOf(move))
            sum += byEntry[entry];
        return sum;
    }

    public double Of(Load[] loads)
    {
        double sum = 0;
        foreach (var (entry, crossings) in loads)
            sum += byEntry[entry] * crossings;
        return sum;
    }

    /// <summary>The prices that lie the given share of the way from these to <paramref name="other"/>.</summary>
    public Prices Towards(Prices other, double share) =>
        new(fleet, [.. byEntry.Select((price, entry) => price + (share * (other[entry] - price)))]);

    /// <summary>The largest factor, up to 1, by which <paramref name="other"/> can be scaled and stay below these.</summary>
    public double ShareOf(Prices other)
    {
        double share = 1;
        for (int entry = 0; entry < byEntry.Length; entry++)
            share = other[entry] > byEntry[entry] ? Math.Min(share, byEntry[entry] / other[entry]) : share;
        return share;
    }
}
