using System.Numerics;

namespace CoGNeRe.Support;

/// <summary>Tries every policy of a <see cref="SmallProblem"/> in exact fractions. It shares no code with the product.</summary>
internal sealed class ExactOracle
{
    private readonly SmallProblem problem;
    private readonly List<(Fraction Goal, Fraction Cost)> policies = [];

    public ExactOracle(SmallProblem problem)
    {
        this.problem = problem;
        Try(new SmallAction?[problem.Goal], 0);
    }

    public double MaxProbability => policies.Max(policy => policy.Goal).ToDouble();

    public double LeastFpCost(double penalty) =>
        policies.Min(policy => policy.Cost + (Fraction.Of(penalty) * (Fraction.Of(1) - policy.Goal))).ToDouble();

    /// <summary>
    /// The least cost among the policies whose goal probability is within <paramref name="slack"/> of the greatest.
    /// </summary>
    public double McmpCost(double slack = 0)
    {
        var least = policies.Max(policy => policy.Goal) - Fraction.Of(slack);
        return policies.Where(policy => policy.Goal.CompareTo(least) >= 0).Min(policy => policy.Cost).ToDouble();
    }

    private void Try(SmallAction?[] policy, int state)
    {
        if (state == policy.Length)
        {
            Evaluate(policy);
            return;
        }
        foreach (var action in problem.Actions.Where(action => action.State == state).Append(null))
        {
            policy[state] = action;
            Try(policy, state + 1);
        }
    }

    /// <summary>Gauss-Jordan elimination. A policy that can loop for ever is left out: another gives up there instead.</summary>
    private void Evaluate(SmallAction?[] policy)
    {
        int n = policy.Length, goal = n, cost = n + 1;
        var rows = policy.Select(_ => Enumerable.Repeat(Fraction.Of(0), n + 2).ToArray()).ToArray();
        for (int s = 0; s < n; s++)
        {
            rows[s][s] = Fraction.Of(policy[s] is null ? 1 : 0);
            rows[s][cost] = Fraction.Of(policy[s]?.Cost ?? 0);
            foreach (var (target, probability) in policy[s]?.Outcomes ?? [])
            {
                rows[s][s] += Fraction.Of(probability);
                rows[s][target] += Fraction.Of(target == goal ? probability : -probability);
            }
        }
        for (int pivot = n - 1; pivot >= 0; pivot--)
        {
            if (rows[pivot][pivot].Above.IsZero)
                return;
            for (int s = 0; s < pivot; s++)
            {
                var factor = rows[s][pivot] / rows[pivot][pivot];
                for (int column = 0; !factor.Above.IsZero && column < n + 2; column++)
                    rows[s][column] -= factor * rows[pivot][column];
            }
        }
        policies.Add((rows[0][goal] / rows[0][0], rows[0][cost] / rows[0][0]));
    }

    /// <summary>The denominator is positive.</summary>
    private readonly record struct Fraction(BigInteger Above, BigInteger Below) : IComparable<Fraction>
    {
        public static Fraction Of(double value)
        {
            int shift = 0;
            for (; value != Math.Floor(value); shift++)
                value *= 2;
            return new(new(value), BigInteger.One << shift);
        }

        public static Fraction operator +(Fraction a, Fraction b) =>
            Reduced((a.Above * b.Below) + (b.Above * a.Below), a.Below * b.Below);

        public static Fraction operator -(Fraction a, Fraction b) => a + (b with { Above = -b.Above });

        public static Fraction operator *(Fraction a, Fraction b) => new(a.Above * b.Above, a.Below * b.Below);

        public static Fraction operator /(Fraction a, Fraction b) =>
            Reduced(a.Above * b.Below * b.Above.Sign, a.Below * BigInteger.Abs(b.Above));

        public int CompareTo(Fraction other) => (Above * other.Below).CompareTo(other.Above * Below);

        public double ToDouble() => Math.ScaleB((double)((Above << 400) / Below), -400);

        private static Fraction Reduced(BigInteger above, BigInteger below)
        {
            var common = BigInteger.GreatestCommonDivisor(above, below);
            return new(above / common, below / common);
        }
    }
}
