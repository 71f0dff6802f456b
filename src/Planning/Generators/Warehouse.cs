using System.Globalization;
using System.Text;
using System.Text.Json;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Planning.Generators;

/// <summary>
/// A warehouse to cross from its dock to its packing station. Aisles run north to south between racks and meet a cross
/// aisle every few rows. Walls divide it into halls. Each wall has two doors near the direct route, which may be
/// blocked, and one opening at its far end, which never is. Some edges are crowded: slow to pass, and riskier.
/// </summary>
internal sealed record Warehouse(int Aisles = 100, int Rows = 50)
{
    private const int LongestSide = 1000;
    private const int RowsPerBlock = 5;
    private const double AisleSpacing = 2.5;
    private const double RowSpacing = 1.2;

    /// <summary>The number of doors that may be blocked.</summary>
    public int Passages { get; init; } = 8;

    public double RetryProbability { get; init; } = 0.02;

    /// <summary>The chance that a move strands the robot. It is five times as high on a crowded edge.</summary>
    public double FailureProbability { get; init; } = 0.0001;

    /// <summary>The share of edges that are crowded.</summary>
    public double Crowded { get; init; } = 0.05;

    public int Seed { get; init; }

    private int Walls => (Passages + 1) / 2;

    /// <summary>Writes a whole request, whose map is an Open-RMF nav graph.</summary>
    /// <exception cref="InputException">A size or a share is out of range. Nothing has been written.</exception>
    public void Write(Stream output)
    {
        new NumberRange(0, Mission.MostPassages, $"from 0 to {Mission.MostPassages}").Check(Passages, "passages");
        new NumberRange(Walls + 2, LongestSide, $"from {Walls + 2} to {LongestSide}").Check(Aisles, "aisles");
        new NumberRange(6, LongestSide, $"from 6 to {LongestSide}").Check(Rows, "rows");
        new NumberRange(0, 0.5, "from 0 to 0.5").Check(RetryProbability, "retryProbability");
        new NumberRange(0, 0.1, "from 0 to 0.1").Check(FailureProbability, "failureProbability");
        NumberRange.Probability.Check(Crowded, "crowded");

        var random = new Random(Seed);
        var lanes = LayLanes(random);
        using var json = new Utf8JsonWriter(output, CognereJson.WriterOptions);
        json.WriteStartObject();
        json.WriteStartObject("problem");
        json.WritePropertyName("map");
        var mission = new
        {
            Start = "dock",
            Goals = (string[])["packing"],
            Speed = 1.5,
            DoorSeconds = 0,
            Defaults = new { RetryProbability, FailureProbability, ResourcesPerMeter = new { Energy = 0.02 } },
            Passages = Enumerable.Range(0, Passages).Select(door => new
            {
                Name = DoorName(door),
                BlockedProbability = Math.Round(0.15 + (0.35 * random.NextDouble()), 2),
                CheckSeconds = 2,
            }),
            Edges = lanes.Where(_ => random.NextDouble() < Crowded).Select(lane => new
            {
                From = Name(lane.From),
                To = Name(lane.To),
                RetryProbability = Math.Round(0.2 + (0.3 * random.NextDouble()), 2),
                FailureProbability = 5 * FailureProbability,
            }),
            Content = NavGraph(lanes),
        };
        JsonSerializer.Serialize(json, mission, CognereJson.Options);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static string DoorName(int door) => $"door_{door + 1}";

    private int Node(int aisle, int row) => (aisle * Rows) + row;

    private string Name(int node) =>
        node == Node(0, Rows / 2) ? "dock" : node == Node(Aisles - 1, Rows / 2) ? "packing" : $"L1:{node}";

    private List<(int From, int To, string? Door)> LayLanes(Random random)
    {
        var lanes = new List<(int From, int To, string? Door)>();
        var wallEastOf = Enumerable.Range(0, Walls).ToDictionary(wall => ((wall + 1) * Aisles / (Walls + 1)) - 1);
        for (int aisle = 0; aisle < Aisles; aisle++)
        {
            for (int row = 0; row + 1 < Rows; row++)
                Join(Node(aisle, row), Node(aisle, row + 1));
            if (wallEastOf.TryGetValue(aisle, out int wall))
            {
                Cross(aisle, wall % 2 == 0 ? 0 : Rows - 1);
                Cross(aisle, (Rows / 2) - random.Next(1, Rows / 3), DoorName(2 * wall));
                if ((2 * wall) + 1 < Passages)
                    Cross(aisle, (Rows / 2) + random.Next(1, Rows / 3), DoorName((2 * wall) + 1));
                continue;
            }
            for (int row = 0; aisle + 1 < Aisles && row < Rows; row++)
            {
                if (row % RowsPerBlock == 0 || row == Rows - 1)
                    Cross(aisle, row);
            }
        }
        return lanes;

        void Cross(int aisle, int row, string? door = null) => Join(Node(aisle, row), Node(aisle + 1, row), door);

        void Join(int one, int other, string? door = null) => lanes.AddRange((one, other, door), (other, one, door));
    }

    private string NavGraph(List<(int From, int To, string? Door)> lanes)
    {
        var yaml = new StringBuilder("building_name: warehouse\nlevels:\n  L1:\n    vertices:\n");
        for (int node = 0; node < Aisles * Rows; node++)
        {
            string options = Name(node) is var name && name.Contains(':') ? "" : $"name: {name}";
            yaml.Append(CultureInfo.InvariantCulture,
                $"    - [{node / Rows * AisleSpacing:0.#}, {node % Rows * RowSpacing:0.#}, {{{options}}}]\n");
        }
        yaml.Append("    lanes:\n");
        foreach (var (from, to, door) in lanes)
        {
            yaml.Append(
                CultureInfo.InvariantCulture, $"    - [{from}, {to}, {{{(door is null ? "" : $"door_name: {door}")}}}]\n");
        }

        return yaml.ToString();
    }
}
