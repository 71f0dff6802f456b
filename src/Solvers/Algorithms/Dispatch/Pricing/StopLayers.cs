using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>Serving a stop at one of its places, which leads from one layer to a later one.</summary>
internal readonly record struct Service(int Stop, int Place, double Seconds, int FromLayer, int ToLayer);

/// <summary>
/// A mission as copies of the map, one layer for each set of stops that can have been served. Layer 0 has none served and the
/// last has all. A state is a place in a layer, numbered layer × places + place.
/// </summary>
internal sealed class StopLayers
{
    /// <summary>Six stops in any order, or many more in a chain. Beyond that, heuristic search is the cheaper way.</summary>
    private const int MostLayers = 64;

    /// <summary>Keeps the tables of one pass within about 50 MB.</summary>
    private const int MostStates = 4_000_000;

    private readonly Service[][] from, into;
    private readonly HashSet<int> goals;

    public StopLayers(FleetMission mission, PlaceGraph places)
    {
        // Leaving a stop out relaxes the mission, so the layers still give a lower bound.
        int kept = Math.Min(mission.Stops.Count, MostLayers - 1);
        List<Service>? services;
        while ((services = TryLayOut(mission, places, kept)) is null)
            kept--;
        HasAllStops = kept == mission.Stops.Count;
        Count = services.Count == 0 ? 1 : services.Max(service => service.ToLayer) + 1;
        (from, into) = (ByLayer(service => service.FromLayer), ByLayer(service => service.ToLayer));
        Goals = places.PlacesAt(mission.Goals);
        goals = [.. Goals];

        Service[][] ByLayer(Func<Service, int> layerOf) =>
            [.. Enumerable.Range(0, Count).Select(layer => services.Where(service => layerOf(service) == layer).ToArray())];
    }

    public int Count { get; }

    public bool HasAllStops { get; }

    /// <summary>The places where the mission ends in the last layer. If there are none, it ends anywhere in that layer.</summary>
    public int[] Goals { get; }

    public bool Ends(int layer, int place) => layer == Count - 1 && (goals.Count == 0 || goals.Contains(place));

    public ReadOnlySpan<Service> From(int layer) => from[layer];

    public ReadOnlySpan<Service> Into(int layer) => into[layer];

    /// <summary>Numbers the sets of the first stops breadth first, or gives null if there are too many.</summary>
    private static List<Service>? TryLayOut(FleetMission mission, PlaceGraph places, int stopCount)
    {
        int mostLayers = Math.Clamp(MostStates / places.Count, 1, MostLayers);
        ulong all = (1UL << stopCount) - 1;
        List<ulong> sets = [0];
        List<(int Stop, int From, int To)> steps = [];
        for (int layer = 0; layer < sets.Count; layer++)
        {
            for (int stop = 0; stop < stopCount; stop++)
            {
                ulong served = sets[layer] | (1UL << stop);
                if (served == sets[layer] || (mission.Stops[stop].After & all & ~sets[layer]) != 0)
                    continue;
                if (!sets.Contains(served))
                    sets.Add(served);
                if (sets.Count > mostLayers)
                    return null;
                steps.Add((stop, layer, sets.IndexOf(served)));
            }
        }
        return
        [
            .. from step in steps
               from place in places.PlacesAt(mission.Stops[step.Stop].Nodes)
               select new Service(step.Stop, place, mission.Stops[step.Stop].Seconds, step.From, step.To),
        ];
    }
}
