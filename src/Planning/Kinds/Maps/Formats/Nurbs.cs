using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>The way of an edge: its length, and its direction in radians at each end, unless it has no length.</summary>
internal readonly record struct Curve(double Length, double? StartDirection, double? EndDirection)
{
    /// <summary>In metres. The direction of a shorter line is that of its rounding errors.</summary>
    private const double Shortest = 1e-9;

    public static Curve Straight(double east, double north)
    {
        double length = double.Hypot(east, north);
        double? direction = length > Shortest ? Math.Atan2(north, east) : null;
        return new(length, direction, direction);
    }
}

/// <summary>Measures a LIF trajectory: de Boor's algorithm in homogeneous coordinates, summed over chords.</summary>
internal static class Nurbs
{
    private const int HighestDegree = 15;

    /// <summary>About this many chords measure one curve, which is right to some nine digits for the usual few spans.</summary>
    private const int Chords = 128;

    /// <summary>The share of a span whose chord stands for the tangent: short, yet far above rounding errors.</summary>
    private const double TangentStep = 1e-3;

    /// <summary>Null if the degree, the knots and the control points do not fit together.</summary>
    public static Curve? Measure(DocumentNode trajectory)
    {
        double given = trajectory["degree"]?.Number("'degree'", NumberRange.Coordinate) ?? 1;
        double[] knots = [.. trajectory.ItemsOf("knotVector").Select(knot => knot.Number("A knot", NumberRange.Coordinate))];
        Weighted[] points = [.. trajectory.ItemsOf("controlPoints").Select(ReadPoint)];
        if (given is < 1 or > HighestDegree || !double.IsInteger(given))
            return null;
        int degree = (int)given;
        if (points.Length <= degree || knots.Length != points.Length + degree + 1
            || knots.Zip(knots.Skip(1)).Any(k => k.First > k.Second))
        {
            return null;
        }

        int pairs = degree == 1 ? 1 : Math.Max(2, Chords / 2 / (points.Length - degree));
        double length = 0;
        for (int span = degree; span < points.Length; span++)
        {
            double width = knots[span + 1] - knots[span];
            if (width == 0)
                continue;
            var start = At(knots[span], span, degree, knots, points);
            for (int pair = 0; pair < pairs; pair++)
            {
                var middle = At(knots[span] + (width * (pair + 0.5) / pairs), span, degree, knots, points);
                var end = At(knots[span] + (width * (pair + 1) / pairs), span, degree, knots, points);
                // A chord's shortfall drops fourfold when it is halved, so two lengths extrapolate to the arc's.
                length += ((4 * (start.DistanceTo(middle) + middle.DistanceTo(end))) - start.DistanceTo(end)) / 3;
                start = end;
            }
        }
        return double.IsFinite(length) ? new(length, Direction(atEnd: false), Direction(atEnd: true)) : null;

        double? Direction(bool atEnd)
        {
            var spans = Enumerable.Range(degree, points.Length - degree).Where(span => knots[span + 1] > knots[span]);
            foreach (int span in atEnd ? spans.Reverse() : spans)
            {
                double step = (knots[span + 1] - knots[span]) * TangentStep;
                double t = atEnd ? knots[span + 1] - step : knots[span];
                if (At(t, span, degree, knots, points).DirectionTo(At(t + step, span, degree, knots, points)) is { } direction)
                    return direction;
            }
            return null;
        }
    }

    private static Weighted ReadPoint(DocumentNode point)
    {
        var (x, y) = MapGraph.Point(point);
        double weight = point["weight"]?.Number("'weight'", NumberRange.Amount) ?? 1;
        return new(x * weight, y * weight, weight);
    }

    private static Weighted At(double t, int span, int degree, double[] knots, Weighted[] points)
    {
        Span<Weighted> blend = stackalloc Weighted[degree + 1];
        points.AsSpan(span - degree, degree + 1).CopyTo(blend);
        for (int round = 1; round <= degree; round++)
        {
            for (int j = degree; j >= round; j--)
            {
                double low = knots[span - degree + j];
                blend[j] = blend[j - 1].Toward(blend[j], (t - low) / (knots[span + 1 + j - round] - low));
            }
        }
        return blend[degree];
    }

    private readonly record struct Weighted(double X, double Y, double W)
    {
        public Weighted Toward(Weighted other, double share) =>
            new(double.Lerp(X, other.X, share), double.Lerp(Y, other.Y, share), double.Lerp(W, other.W, share));

        public double? DirectionTo(Weighted other) =>
            Curve.Straight((other.X / other.W) - (X / W), (other.Y / other.W) - (Y / W)).StartDirection;

        public double DistanceTo(Weighted other) => double.Hypot((X / W) - (other.X / other.W), (Y / W) - (other.Y / other.W));
    }
}
