using System.Globalization;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Projects WGS 84 longitudes and latitudes to metres by Krüger's series. Its three terms are right to a millimetre across a
/// UTM zone.
/// </summary>
/// <param name="Longitude">The central meridian, in degrees.</param>
/// <param name="Latitude">The latitude of the origin, in degrees.</param>
/// <param name="Scale">The scale on the central meridian.</param>
/// <param name="FalseEasting">The origin's x.</param>
/// <param name="FalseNorthing">The origin's y.</param>
internal sealed record TransverseMercator(
    double Longitude, double Latitude, double Scale, double FalseEasting, double FalseNorthing)
{
    private const double EquatorialRadius = 6_378_137;
    private const double Flattening = 1 / 298.257223563;

    /// <summary>The third flattening, in whose powers the series runs.</summary>
    private const double N = Flattening / (2 - Flattening);
    private const double RectifyingRadius = EquatorialRadius / (1 + N) * (1 + (N * N / 4) + (N * N * N * N / 64));

    private static readonly double[] Terms =
        [(N / 2) - (2 * N * N / 3) + (5 * N * N * N / 16), (13 * N * N / 48) - (3 * N * N * N / 5), 61 * N * N * N / 240];

    /// <summary>A UTM zone, or Singapore's SVY21, which Open-RMF's own maps use. Null for any other system.</summary>
    public static TransverseMercator? Named(string? crs)
    {
        if (crs?.StartsWith("EPSG:", StringComparison.OrdinalIgnoreCase) is not true
            || !int.TryParse(crs.AsSpan(5), CultureInfo.InvariantCulture, out int code))
        {
            return null;
        }
        return code switch
        {
            3414 => new(103 + (50.0 / 60), 1 + (22.0 / 60), 1, 28_001.642, 38_744.572),
            (>= 32601 and <= 32660) or (>= 32701 and <= 32760) =>
                new((6 * (code % 100)) - 183, 0, 0.9996, 500_000, code > 32700 ? 10_000_000 : 0),
            _ => null,
        };
    }

    public (double X, double Y) Project((double Longitude, double Latitude) degrees)
    {
        var (east, north) = FromEquator(degrees.Longitude - Longitude, degrees.Latitude);
        return (FalseEasting + (Scale * east), FalseNorthing + (Scale * (north - FromEquator(0, Latitude).North)));
    }

    private static (double East, double North) FromEquator(double degreesEast, double degreesNorth)
    {
        double eccentricity = 2 * Math.Sqrt(N) / (1 + N);
        double sine = Math.Sin(double.DegreesToRadians(degreesNorth));
        double conformalTangent = Math.Sinh(Math.Atanh(sine) - (eccentricity * Math.Atanh(eccentricity * sine)));
        var (across, along) = Math.SinCos(double.DegreesToRadians(degreesEast));
        double xi = Math.Atan2(conformalTangent, along);
        double eta = Math.Atanh(across / double.Hypot(1, conformalTangent));
        var (east, north) = (eta, xi);
        for (int j = 1; j <= Terms.Length; j++)
        {
            east += Terms[j - 1] * Math.Cos(2 * j * xi) * Math.Sinh(2 * j * eta);
            north += Terms[j - 1] * Math.Sin(2 * j * xi) * Math.Cosh(2 * j * eta);
        }
        return (RectifyingRadius * east, RectifyingRadius * north);
    }
}
