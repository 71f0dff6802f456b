using CoGNeRe.Planning.Input.Trees;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Recognises an occupancy grid, which ROS users call "the map", to say what to send instead.</summary>
internal static class OccupancyGrid
{
    public const string Refusal =
        "This is an occupancy grid, which has cells but no lanes to plan on. Send the graph that the robots drive on it: a " +
        "Nav2 route graph (*.geojson), an Open-RMF building, site or nav graph file, a LIF file, an openTCS model or a tmap2.";

    public static IReadOnlyList<string> TellingKeys { get; } = ["image", "occupied_thresh", "info"];

    /// <summary>A map server's YAML file, or an OccupancyGrid message.</summary>
    public static bool Recognises(DocumentNode root) =>
        (root["image"] is not null && root["resolution"] is not null) || root["info"]?["resolution"] is not null;

    /// <summary>The grid's own picture, as a PGM file that passed for text.</summary>
    public static bool IsImage(ReadOnlySpan<byte> utf8) =>
        utf8 is [(byte)'P', (byte)'2' or (byte)'5', (byte)'\n' or (byte)'\r' or (byte)' ', ..];
}
