using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Solvers.Maps.Navigation;

/// <summary>
/// One draw of all the passages. Each is drawn from the seed and its own number, so policies that check them in different orders
/// still meet the same weather.
/// </summary>
internal readonly record struct Weather(ulong Seed)
{
    private const ulong GoldenGamma = 0x9E37_79B9_7F4A_7C15;

    /// <summary>The weather of a given number in the sequence that a seed stands for.</summary>
    public static Weather Numbered(long seed, int number) => new(Mix(Mix((ulong)seed) + (ulong)number));

    public bool Opens(int number, Passage passage) => Opens(number, passage.BlockedProbability);

    public bool Opens(int number, double blockedProbability) =>
        (Mix(Seed + ((ulong)number * GoldenGamma)) >> 11) * (1.0 / (1L << 53)) >= blockedProbability;

    /// <summary>The output function of SplitMix64 (Steele, Lea and Flood, 2014).</summary>
    private static ulong Mix(ulong value)
    {
        value += GoldenGamma;
        value = (value ^ (value >> 30)) * 0xBF58_476D_1CE4_E5B9;
        value = (value ^ (value >> 27)) * 0x94D0_49BB_1331_11EB;
        return value ^ (value >> 31);
    }
}
