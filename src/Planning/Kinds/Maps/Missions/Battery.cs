using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps.Places;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>
/// A battery on one map. Levels are whole numbers of a decimal quantum, about a billionth of the capacity, so that 0.1 + 0.2
/// and 0.3 are the same level. Where a robot could come to too many different levels, each move's drain is rounded up to a
/// multiple of <see cref="Step"/>, which groups the levels and never overstates the charge that is left.
/// </summary>
internal sealed class Battery
{
    public const string Resource = "energy";
    public const int MostChargers = 256;

    /// <summary>The digits of the capacity that a level keeps. Twice the largest level still fits an <c>int</c>.</summary>
    private const int Digits = 9;

    /// <summary>An amount that misses a whole number of quanta by less than this does so by a double's rounding alone.</summary>
    private const double Noise = 1e-4;

    /// <summary>Grouping adds half a step to a drain on average, which is then 3% of the median drain.</summary>
    private const int StepsPerDrain = 16;

    /// <summary>Levels times places: up to the first they are never grouped, and grouping leaves at least the second.</summary>
    private const double AlwaysExactStates = 2e6, LeastGroupedStates = 2e5;

    private readonly double quantaPerUnit;
    private readonly int[] trueDrains;
    private readonly Dictionary<int, double> secondsPerUnitAt = [];
    private int[] drains;

    /// <exception cref="InputException">The setting contradicts itself or the map.</exception>
    public Battery(BatterySetting setting, PlaceGraph places, string path)
    {
        (Setting, quantaPerUnit) = (setting, Math.Pow(10, Digits - Math.Ceiling(Math.Log10(setting.Capacity))));
        Capacity = (int)Math.Floor((setting.Capacity * quantaPerUnit) + Noise);
        Reserve = Math.Min(Capacity, QuantaFor(NotAboveCapacity(setting.Reserve, "reserve", $"{path}.reserve")));
        int energy = places.Moves.ResourceNames.ToList().IndexOf(Resource);
        if (energy < 0 || !Enumerable.Range(0, places.Moves.Count).Any(move => places.Moves.UseOf(move)[energy] > 0))
        {
            throw new InputException(
                $"{path}: A battery is drained by the resource '{Resource}', and no edge of this map uses any." +
                $"{Suggest(Resource, places.Moves.ResourceNames.Except([Resource]))} Give it in 'defaults.resourcesPerMeter', " +
                "'defaults.resources' or an edge's 'resources'.");
        }
        ReadChargers(places, $"{path}.chargers");
        drains =
            trueDrains = [.. places.Arcs.ToArray().Select(arc => QuantaFor(arc.Share * places.Moves.UseOf(arc.Move)[energy]))];
        (Step, IsGrouped) = ChooseStep(places);
        if (IsGrouped)
            drains = [.. trueDrains.Select(drain => (int)Math.Min(Capacity + 1, (drain + Step - 1L) / Step * Step))];
    }

    public BatterySetting Setting { get; }

    public int Capacity { get; }

    public int Reserve { get; }

    /// <summary>The spacing of levels that is worth telling apart. As a rule every drain is a multiple of it.</summary>
    public int Step { get; }

    /// <summary>Whether drains are rounded, so that a space of this mission is not the true one.</summary>
    public bool IsGrouped { get; }

    /// <summary>How far a true level may lie above the one that a rule foresaw without that being news.</summary>
    public int Leeway => IsGrouped ? Math.Max(Step, (Capacity - Reserve) / StepsPerDrain) : Step - 1;

    /// <summary>The nodes that have a charger.</summary>
    public IReadOnlyCollection<int> Chargers => secondsPerUnitAt.Keys;

    /// <summary>What each attempt at an arc takes from the level.</summary>
    public int Drain(int arc) => drains[arc];

    public bool Allows(int arc, int level) => level - drains[arc] >= Reserve;

    public bool HasChargerAt(int node) => secondsPerUnitAt.ContainsKey(node);

    /// <summary>How long the charger at a node takes to fill the battery.</summary>
    public double ChargeSeconds(int node, int level) => secondsPerUnitAt[node] * AmountOf(Capacity - level);

    public double AmountOf(int level) => level / quantaPerUnit;

    /// <exception cref="InputException">The amount is above the capacity.</exception>
    public int LevelOf(double amount, string path) =>
        Math.Min(Capacity, (int)Math.Floor((NotAboveCapacity(amount, "level", path) * quantaPerUnit) + Noise));

    /// <summary>The battery with its drains rounded down instead. No true robot does better, so it gives the bounds.</summary>
    public Battery RoundedDown()
    {
        var copy = (Battery)MemberwiseClone();
        copy.drains = [.. trueDrains.Select(drain => drain > Capacity ? drain : drain / Step * Step)];
        return copy;
    }

    private int QuantaFor(double amount) => (int)Math.Clamp(Math.Ceiling((amount * quantaPerUnit) - Noise), 0, Capacity + 1.0);

    private double NotAboveCapacity(double amount, string what, string path) => amount <= Setting.Capacity
        ? amount
        : throw new InputException(
            $"{path}: The {what} ({NumberRange.Show(amount)}) is above the battery's capacity " +
            $"({NumberRange.Show(Setting.Capacity)}).");

    private void ReadChargers(PlaceGraph places, string path)
    {
        foreach (var (index, charger) in Setting.Chargers.Index())
        {
            foreach (int node in places.Moves.Graph.FindAll(charger.Node, $"{path}[{index}].node"))
            {
                if (!secondsPerUnitAt.TryAdd(node, charger.SecondsPerUnit))
                    throw new InputException($"{path}[{index}]: The node {Quote(charger.Node)} has a charger already.");
                if (secondsPerUnitAt.Count > MostChargers)
                    throw new InputException($"{path}: There are more than {MostChargers} chargers, which is the limit.");
            }
            if (charger.SecondsPerUnit * Setting.Capacity > NumberRange.Largest)
                throw new InputException($"{path}[{index}].secondsPerUnit: A full charge would take more than 1e15 seconds.");
        }
    }

    private (int Step, bool IsGrouped) ChooseStep(PlaceGraph places)
    {
        int[] usable = [.. trueDrains.Where((drain, arc) => drain > 0 && drain <= Capacity && places[arc].Share == 1).Order()];
        if (usable.Length == 0)
            return (Math.Max(1, Capacity), false);
        int common = usable.Distinct().Aggregate((divisor, drain) => (int)BigInteger.GreatestCommonDivisor(divisor, drain));
        double states = (double)(Capacity - Reserve) * places.Count;
        int coarse = (int)Math.Min(usable[usable.Length / 2] / StepsPerDrain, states / LeastGroupedStates);
        if (common >= coarse || states / common <= AlwaysExactStates)
            return (common, false);
        // With no retry and no passage a run has one course, and so few levels however odd the drains are.
        return (coarse, places.HasRetries || places.Moves.Passages.Count > 0);
    }
}
