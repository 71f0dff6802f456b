using System.CommandLine;
using System.Text;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Cli;

/// <summary><c>cognere generate</c>: writes a problem of one of the built-in families.</summary>
internal static class GenerateCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--output", "-o")
        {
            Description = "Where to write it, instead of standard output.",
            HelpName = "file",
        };
        var seed = Flag("--seed", 0, "The same seed gives the same problem.");
        Command Family(string name, string description, Action<ParseResult, Stream> write, params Option[] options)
        {
            var family = new Command(name, description);
            foreach (var option in options.Append(output))
                family.Options.Add(option);
            family.SetAction(parsed => Write(parsed.GetValue(output), stream => write(parsed, stream)));
            return family;
        }

        var blocks = Flag("--blocks", 5, "The number of blocks.");
        var size = Flag("--size", 2, "The shortest way to the goal is twice this many drives.");
        var width = Flag("--width", 100, "Cells from west to east.");
        var height = Flag("--height", 100, "Cells from north to south.");
        var grid = new SlipperyGrid(0, 0);
        var (walls, pits) = (Flag("--walls", grid.Walls, "The share of walls."), Flag("--pits", grid.Pits, "The share of pits."));
        var slip = Flag("--slip", grid.Slip, "The chance that a move goes sideways.");
        var warehouse = new Warehouse();
        var aisles = Flag("--aisles", warehouse.Aisles, "The number of aisles.");
        var rows = Flag("--rows", warehouse.Rows, "The number of nodes along an aisle.");
        var passages = Flag("--passages", warehouse.Passages, "The number of doors that may be blocked.");
        var hospital = new Hospital();
        var robots = Flag("--robots", hospital.Robots, "The number of robots.");
        var missions = Flag("--missions", hospital.Missions, "The number of missions.");
        var floors = Flag("--floors", hospital.Floors, "The number of floors, of 250 nodes each.");
        var lifts = Flag("--lifts", hospital.Lifts, "The number of lifts.");
        var deliveries = Flag("--deliveries", hospital.Deliveries, "The share of missions that collect something first.");
        return new("generate", "Write a problem to try or to compare planners on.")
        {
            Family("blocksworld", "PPDDL: rebuild towers of blocks that may slip.",
                (given, stream) => Write(stream, Blocksworld.Slippery(given.GetValue(blocks), given.GetValue(seed))),
                blocks, seed),
            Family("exploding-blocksworld", "PPDDL: rebuild towers of blocks that may destroy what they are put on.",
                (given, stream) => Write(stream, Blocksworld.Exploding(given.GetValue(blocks), given.GetValue(seed))),
                blocks, seed),
            Family("tireworld", "PPDDL: triangle tireworld, whose short way has no spare tyres.",
                (given, stream) => Write(stream, TriangleTireworld.Generate(given.GetValue(size))), size),
            Family("grid", "JSON: cross a slippery grid with walls and pits.",
                (given, stream) => new SlipperyGrid(given.GetValue(width), given.GetValue(height))
                {
                    Walls = given.GetValue(walls),
                    Pits = given.GetValue(pits),
                    Slip = given.GetValue(slip),
                    Seed = given.GetValue(seed),
                }.Write(stream),
                width, height, walls, pits, slip, seed),
            Family("warehouse", "JSON: a map request, to cross a warehouse whose doors may be blocked.",
                (given, stream) => new Warehouse(given.GetValue(aisles), given.GetValue(rows))
                {
                    Passages = given.GetValue(passages),
                    Seed = given.GetValue(seed),
                }.Write(stream),
                aisles, rows, passages, seed),
            Family("fleet", "JSON: a wave of robots and missions in a hospital, with shared lifts and lanes.",
                (given, stream) => new Hospital(given.GetValue(robots), given.GetValue(missions))
                {
                    Floors = given.GetValue(floors),
                    Lifts = given.GetValue(lifts),
                    Deliveries = given.GetValue(deliveries),
                    Seed = given.GetValue(seed),
                }.Write(stream),
                robots, missions, floors, lifts, deliveries, seed),
        };
    }

    private static Option<T> Flag<T>(string name, T fallback, string description) =>
        new(name) { Description = description, DefaultValueFactory = _ => fallback };

    private static void Write(Stream stream, string text) => stream.Write(Encoding.UTF8.GetBytes(text));

    private static void Write(string? path, Action<Stream> write)
    {
        if (path is null)
        {
            using var standard = Console.OpenStandardOutput();
            write(standard);
            return;
        }
        using var file = new OutputFile(path);
        file.Write(write);
    }
}
