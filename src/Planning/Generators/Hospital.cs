using System.Globalization;
using System.Text;
using System.Text.Json;
using CoGNeRe.Planning.Kinds.Fleets;

namespace CoGNeRe.Planning.Generators;

/// <summary>
/// One wave of dispatch in a building of several floors. Each floor is an uneven grid of corridors in two wings, which three
/// narrow lanes join. The lifts and those lanes are shared. Most robots start on the ground floor, missions are on any floor, and
/// some corridors are crowded: slow to pass, and riskier.
/// </summary>
internal sealed record Hospital(int Robots = 50, int Missions = 50)
{
    private const int Columns = 25, Rows = 10, LastWestColumn = 12;
    private const double Spacing = 4;
    private const double OnGroundFloor = 0.7, Crowded = 0.05, Walled = 0.25;

    private static readonly int[] LinkRows = [1, 5, 8];
    private static readonly double[] Speeds = [0.8, 1.2, 1.5];

    /// <summary>Each has 250 nodes.</summary>
    public int Floors { get; init; } = 4;

    public int Lifts { get; init; } = 8;

    /// <summary>The share of missions that collect something first, as two stops.</summary>
    public double Deliveries { get; init; }

    public int Seed { get; init; }

    /// <summary>Writes a whole request, whose map is an Open-RMF nav graph.</summary>
    /// <exception cref="InputException">A size or a share is out of range. Nothing has been written.</exception>
    public void Write(Stream output)
    {
        new NumberRange(1, FleetSettings.MostRobots, $"from 1 to {FleetSettings.MostRobots}").Check(Robots, "robots");
        new NumberRange(1, FleetSettings.MostMissions, $"from 1 to {FleetSettings.MostMissions}").Check(Missions, "missions");
        new NumberRange(2, 50, "from 2 to 50").Check(Floors, "floors");
        new NumberRange(1, Columns, $"from 1 to {Columns}").Check(Lifts, "lifts");
        NumberRange.Probability.Check(Deliveries, "deliveries");

        var random = new Random(Seed);
        var lanes = Enumerable.Range(0, Floors).Select(_ => LayLanes(random)).ToList();
        var map = new
        {
            LiftSeconds = 30,
            Defaults = new { RetryProbability = 0.02, FailuresPerKilometer = 0.02, ResourcesPerMeter = new { Energy = 0.05 } },
            Edges = lanes.SelectMany((floor, level) => floor.Where(_ => random.NextDouble() < Crowded).Select(lane => new
            {
                From = Name(level, lane.From),
                To = Name(level, lane.To),
                RetryProbability = Math.Round(0.2 + (0.3 * random.NextDouble()), 2),
                FailureProbability = Math.Round(0.001 + (0.009 * random.NextDouble()), 4),
            })).ToList(),
            Content = NavGraph(lanes, random),
        };
        var fleet = new
        {
            Robots = Enumerable.Range(1, Robots).Select(robot => new
            {
                Name = $"r{robot}",
                Start = AnyNode(random.NextDouble() < OnGroundFloor ? 0 : random.Next(Floors), random),
                Speed = Speeds[random.Next(Speeds.Length)],
            }).ToList(),
            Missions = Enumerable.Range(1, Missions).Select(mission => MakeMission($"m{mission}", random)).ToList(),
            Shared = MakeShared(random),
            Map = map,
        };
        using var json = new Utf8JsonWriter(output, CognereJson.WriterOptions);
        JsonSerializer.Serialize(json, new { Problem = new { Fleet = fleet } }, CognereJson.Options);
    }

    private static int Node(int column, int row) => (column * Rows) + row;

    private static string Name(int floor, int node) => $"L{floor}:{node}";

    private static string AnyNode(int floor, Random random) => Name(floor, random.Next(Columns * Rows));

    /// <summary>Every row runs through its wing, and the outer columns of each wing are whole, so a floor is connected.</summary>
    private static List<(int From, int To)> LayLanes(Random random)
    {
        var lanes = new List<(int From, int To)>();
        for (int column = 0; column < Columns; column++)
        {
            for (int row = 0; row < Rows; row++)
            {
                if (column + 1 < Columns && (column != LastWestColumn || LinkRows.Contains(row)))
                    Join(Node(column, row), Node(column + 1, row));
                if (row + 1 < Rows && (column is 0 or Columns - 1 || random.NextDouble() >= Walled))
                    Join(Node(column, row), Node(column, row + 1));
            }
        }
        return lanes;

        void Join(int one, int other) => lanes.AddRange((one, other), (other, one));
    }

    private object MakeMission(string name, Random random)
    {
        string[] goal = [AnyNode(random.Next(Floors), random)];
        if (random.NextDouble() >= Deliveries)
            return new { Name = name, Goals = goal };
        object collect = new { Name = "collect", Nodes = (string[])[AnyNode(random.Next(Floors), random)], Seconds = 20 };
        object deliver = new { Name = "deliver", Nodes = goal, After = (string[])["collect"] };
        return new { Name = name, Stops = (object[])[collect, deliver] };
    }

    /// <summary>
    /// The capacities grow with the wave, so that the popular lifts fill up and the others have room for the rest.
    /// </summary>
    private List<object> MakeShared(Random random)
    {
        double wave = Math.Min(Robots, Missions) * (1 + (1.5 * Deliveries));
        var lifts = Enumerable.Range(0, Lifts).Select(object (lift) => new
        {
            Name = $"lift_{lift + 1}",
            QueueSeconds = random.Next(20, 40),
            Capacity = Math.Ceiling(wave / Lifts * (0.5 + (0.5 * random.NextDouble()))),
        });
        var links = Enumerable.Range(0, Floors).SelectMany(_ => LinkRows, object (floor, row) =>
        {
            var (west, east) = (Name(floor, Node(LastWestColumn, row)), Name(floor, Node(LastWestColumn + 1, row)));
            return new
            {
                Name = $"link_{floor}_{row}",
                Edges = new[] { new { From = west, To = east }, new { From = east, To = west } },
                QueueSeconds = random.Next(2, 8),
                Capacity = Math.Ceiling(wave / 25),
            };
        });
        return [.. lifts, .. links];
    }

    private string NavGraph(List<List<(int From, int To)>> lanes, Random random)
    {
        var liftAt =
            Enumerable.Range(0, Lifts).ToDictionary(lift => Node(((2 * lift) + 1) * Columns / (2 * Lifts), random.Next(Rows)));
        var yaml = new StringBuilder("building_name: hospital\nlevels:\n");
        foreach (var (floor, floorLanes) in lanes.Index())
        {
            yaml.Append(CultureInfo.InvariantCulture, $"  L{floor}:\n    vertices:\n");
            for (int node = 0; node < Columns * Rows; node++)
            {
                bool isLift = liftAt.TryGetValue(node, out int lift);
                double x = Spacing * ((node / Rows) + Offset()), y = Spacing * ((node % Rows) + Offset());
                string options = isLift ? $"lift: lift_{lift + 1}" : "";
                yaml.Append(CultureInfo.InvariantCulture, $"    - [{x:0.##}, {y:0.##}, {{{options}}}]\n");

                double Offset() => isLift ? 0 : (random.NextDouble() - 0.5) / 3;
            }
            yaml.Append("    lanes:\n");
            foreach (var (from, to) in floorLanes)
                yaml.Append(CultureInfo.InvariantCulture, $"    - [{from}, {to}, {{}}]\n");
        }
        return yaml.ToString();
    }
}
