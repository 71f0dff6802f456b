using System.Globalization;

namespace CoGNeRe.Planning.Input;

/// <summary>The values that a number in the input may take, and the words for them in an error.</summary>
/// <param name="Least">The smallest value.</param>
/// <param name="Most">The largest value.</param>
/// <param name="Words">Completes "must be …".</param>
internal sealed record NumberRange(double Least, double Most, string Words)
{
    /// <summary>The largest cost or amount. Sums of these stay finite, and below what HiGHS takes for infinity.</summary>
    public const double Largest = 1e15;

    /// <summary>How far from 1 probabilities may add up to: 1e-6, and the rounding of the sum itself.</summary>
    public const double SumTolerance = 1e-6 + 1e-12;

    public static NumberRange Probability { get; } = new(0, 1, "from 0 to 1");

    public static NumberRange Amount { get; } = new(0, Largest, "from 0 to 1e15, never negative");

    public static NumberRange Positive { get; } = new(double.Epsilon, Largest, "more than 0 and at most 1e15");

    public static NumberRange Coordinate { get; } = new(-1e12, 1e12, "from -1e12 to 1e12");

    public static string Show(double value) => value.ToString("G12", CultureInfo.InvariantCulture);

    /// <summary>False for NaN.</summary>
    public bool Holds(double value) => value >= Least && value <= Most;

    public string Complaint(double value) => $"must be {Words}, but is {Show(value)}.";

    /// <exception cref="InputException">The value is out of range.</exception>
    public void Check(double? value, string path)
    {
        if (value is { } given && !Holds(given))
            throw new InputException($"{path}: {Complaint(given)}");
    }
}
