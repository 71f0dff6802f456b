using System.Numerics;
using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Turns a position in a level's own units into metres in the building's frame.</summary>
internal delegate (double X, double Y) LevelFrame((double X, double Y) position);

/// <summary>Finds the frame of each level of a traffic editor's file, as Open-RMF's exporter does.</summary>
internal static class RmfBuildingFrames
{
    public static LevelFrame Of(DocumentNode root, RmfBuildingLevel level, RmfBuildingLevel reference, MapGraph graph) =>
        root.OptionalName("coordinate_system") switch
        {
            null or "reference_image" => OfDrawing(level, reference, graph),
            "cartesian_meters" => position => position,
            "wgs84" => OnEarth(root, level, reference, graph, position => position),
            "web_mercator" => OnEarth(root, level, reference, graph, FromWebMercator),
            _ => throw root.Required("coordinate_system", "building").Fault(
                "'coordinate_system' must be reference_image, cartesian_meters, wgs84 or web_mercator."),
        };

    /// <summary>The editor's web Mercator has the whole world on 256 by 256 units, with y from -256 to 0.</summary>
    private static (double X, double Y) FromWebMercator((double X, double Y) position) =>
        (180 * (position.X - 128) / 128, double.RadiansToDegrees(Math.Atan(Math.Sinh(Math.PI * (128 + position.Y) / 128))));

    private static LevelFrame OnEarth(
        DocumentNode root, RmfBuildingLevel level, RmfBuildingLevel reference, MapGraph graph, LevelFrame toDegrees)
    {
        if (level.Vertices.FirstOrDefault(vertex => Math.Abs(toDegrees(vertex.Position).Y) > 90) is { } offEarth)
            throw offEarth.Place.Fault("This vertex must be [longitude, latitude, …], but its latitude is beyond 90 degrees.");
        var crs = RmfBuildingLevel.Option(root["parameters"], "generate_crs");
        if (TransverseMercator.Named(crs?.Text) is not { } projection)
        {
            var centre = toDegrees(reference.Vertices.Concat(level.Vertices).FirstOrDefault()?.Position ?? default);
            projection = new(centre.X, centre.Y, Scale: 1, FalseEasting: 0, FalseNorthing: 0);
            if (level == reference)
            {
                graph.Warn(crs ?? root, "This 'generate_crs' is missing or not known here. Lengths are true, but positions are " +
                    "metres east and north of the first vertex.");
            }
        }
        return position => projection.Project(toDegrees(position));
    }

    /// <summary>
    /// Measurements scale the reference level, and the fiducials that another level shares with it scale, turn and shift that
    /// one. A pixel is a complex number here, so that one product both scales and turns it.
    /// </summary>
    private static LevelFrame OfDrawing(RmfBuildingLevel level, RmfBuildingLevel reference, MapGraph graph)
    {
        var marks = level == reference ? [] : SharedFiducials(level, reference);
        bool isAligned = marks.Count >= 2;
        double? measured = MeasuredScale(isAligned ? reference : level);
        if (level.Lanes.Count > 0 && measured is null)
        {
            graph.Warn(level.Content, $"No 'measurements' give the scale of level {Quote(level.Name)}, so a pixel is " +
                "taken as a metre. Add one in the traffic editor.");
        }
        else if (level.Lanes.Count > 0 && level != reference && !isAligned)
        {
            graph.Warn(level.Content, $"Level {Quote(level.Name)} shares fewer than two 'fiducials' with " +
                $"{Quote(reference.Name)}. Its own measurements scale it, and its lifts may be out of place.");
        }

        double scale = measured ?? 1;
        var (factor, shift) = isAligned ? Align(marks, level) : (Complex.One, Complex.Zero);
        return position =>
        {
            var metres = ((Pixel(position) * factor) + shift) * scale;
            return (metres.Real, metres.Imaginary);
        };
    }

    /// <summary>A drawing's y runs down, and a building's up.</summary>
    private static Complex Pixel((double X, double Y) position) => new(position.X, -position.Y);

    /// <summary>Metres per pixel, or null if the level has no measurement.</summary>
    private static double? MeasuredScale(RmfBuildingLevel level) => level.LinesOf("measurements").Average(line =>
    {
        double pixels = (Pixel(level.Vertices[line.Start].Position) - Pixel(level.Vertices[line.End].Position)).Magnitude;
        double? metres = line["distance"]?.Number("'distance'", NumberRange.Positive);
        return metres / pixels is { } scale && NumberRange.Positive.Holds(scale)
            ? (double?)scale
            : throw line.Place.Fault("A measurement needs a 'distance', and two ends that are apart.");
    });

    private static List<(Complex Own, Complex Reference)> SharedFiducials(RmfBuildingLevel level, RmfBuildingLevel reference) =>
        RmfGraphBuilder.Fixtures(
            Fiducials(level).Join(Fiducials(reference), own => own.Name, other => other.Name, (own, other) => (own.At, other.At)),
            "fiducials", level.Content);

    private static IEnumerable<(string Name, Complex At)> Fiducials(RmfBuildingLevel level) =>
        level.Content.ItemsOf("fiducials").Select(fiducial => fiducial.Items("A fiducial") is [var x, var y, var name, ..]
            ? (name.Text ?? "", Pixel(MapGraph.Point(x, y)))
            : throw fiducial.Fault("A fiducial must be [x, y, name]."));

    /// <summary>The mean turn and stretch over all pairs of fiducials, and then the mean shift.</summary>
    private static (Complex Factor, Complex Shift) Align(List<(Complex Own, Complex Reference)> marks, RmfBuildingLevel level)
    {
        var (turns, stretches, pairs) = (Complex.Zero, 0.0, 0);
        for (int i = 0; i < marks.Count; i++)
        {
            for (int j = i + 1; j < marks.Count; j++)
            {
                var ratio = (marks[j].Own - marks[i].Own) / (marks[j].Reference - marks[i].Reference);
                (turns, stretches, pairs) = (turns + (ratio / ratio.Magnitude), stretches + ratio.Magnitude, pairs + 1);
            }
        }
        var factor = Complex.FromPolarCoordinates(pairs / stretches, -turns.Phase);
        if (!Complex.IsFinite(factor))
            throw level.Content.Fault($"Two 'fiducials' that align level {Quote(level.Name)} share a name or a position.");
        return (factor, marks.Aggregate(Complex.Zero, (sum, mark) => sum + mark.Reference - (mark.Own * factor)) / marks.Count);
    }
}
