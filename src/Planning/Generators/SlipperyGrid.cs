using System.Text.Json;

namespace CoGNeRe.Planning.Generators;

/// <summary>
/// A grid to cross from one corner to the opposite one. A move costs 1 and may slip to either side. Moving into a wall or
/// off the edge stays put, and a pit is a dead end. One random route is kept free of both, so the goal can be reached.
/// </summary>
internal sealed record SlipperyGrid(int Width, int Height)
{
    public const int LongestSide = 2000;

    private const int FlushBytes = 1 << 16;

    /// <summary>In clockwise order, so that a direction's sides are its neighbours here.</summary>
    private static readonly (string Name, int X, int Y)[] Moves =
        [("north", 0, -1), ("east", 1, 0), ("south", 0, 1), ("west", -1, 0)];

    private enum Cell : byte
    {
        Floor,
        Wall,
        Pit,
    }

    /// <summary>The share of all cells that are walls.</summary>
    public double Walls { get; init; } = 0.12;

    /// <summary>The share of all cells that are pits.</summary>
    public double Pits { get; init; } = 0.01;

    /// <summary>The chance that a move goes sideways, half of it to each side.</summary>
    public double Slip { get; init; } = 0.2;

    public int Seed { get; init; }

    /// <summary>Writes the grid as an explicit problem in JSON, without holding the text in memory.</summary>
    /// <exception cref="InputException">A size or a share is out of range. Nothing has been written.</exception>
    public void Write(Stream output)
    {
        var cells = Lay();
        using var json = new Utf8JsonWriter(output);
        json.WriteStartObject();
        json.WriteString("initial", Name(0));
        json.WriteStartArray("goals");
        json.WriteStringValue(Name(cells.Length - 1));
        json.WriteEndArray();
        json.WriteStartArray("actions");
        for (int cell = 0; cell < cells.Length - 1; cell++)
        {
            for (int move = 0; cells[cell] == Cell.Floor && move < Moves.Length; move++)
                WriteAction(json, cells, cell, move);
            if (json.BytesPending > FlushBytes)
                json.Flush();
        }
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void WriteAction(Utf8JsonWriter json, Cell[] cells, int cell, int move)
    {
        json.WriteStartObject();
        json.WriteString("state", Name(cell));
        json.WriteString("name", Moves[move].Name);
        json.WriteStartArray("outcomes");
        foreach (var (turn, probability) in (ReadOnlySpan<(int, double)>)[(0, 1 - Slip), (1, Slip / 2), (3, Slip / 2)])
        {
            if (probability == 0)
                continue;
            var step = Moves[(move + turn) % Moves.Length];
            int x = (cell % Width) + step.X, y = (cell / Width) + step.Y;
            bool free = x >= 0 && x < Width && y >= 0 && y < Height && cells[(y * Width) + x] != Cell.Wall;
            json.WriteStartObject();
            json.WriteString("state", Name(free ? (y * Width) + x : cell));
            json.WriteNumber("probability", probability);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private Cell[] Lay()
    {
        if (Width is < 2 or > LongestSide || Height is < 2 or > LongestSide)
            throw new InputException($"A grid's sides must be from 2 to {LongestSide} cells long, not {Width} by {Height}.");
        foreach (var (name, share) in new[] { ("share of walls", Walls), ("share of pits", Pits), ("chance of a slip", Slip) })
        {
            if (share is not (>= 0 and < 1))
                throw new InputException($"The {name} must be at least 0 and less than 1, not {share}.");
        }

        var random = new Random(Seed);
        var cells = new Cell[Width * Height];
        int[] steps = [.. Enumerable.Repeat(1, Width - 1), .. Enumerable.Repeat(Width, Height - 1)];
        random.Shuffle(steps);
        HashSet<int> route = [0];
        int reached = 0;
        foreach (int step in steps)
            route.Add(reached += step);

        int[] others = [.. Enumerable.Range(0, cells.Length).Where(cell => !route.Contains(cell))];
        int walls = (int)Math.Round(Walls * cells.Length), pits = (int)Math.Round(Pits * cells.Length);
        if (walls + pits > others.Length)
            throw new InputException($"{walls} walls and {pits} pits leave no route: there is room for {others.Length} in all.");
        random.Shuffle(others);
        for (int i = 0; i < walls + pits; i++)
            cells[others[i]] = i < walls ? Cell.Wall : Cell.Pit;
        return cells;
    }

    private string Name(int cell) => $"{cell % Width},{cell / Width}";
}
