using System.Text.Json;

namespace CoGNeRe.Cli;

/// <summary>Prints a command's result on standard output.</summary>
internal static class Output
{
    /// <summary>As UTF-8, whatever the console's encoding.</summary>
    public static void Json<T>(T value)
    {
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output, CognereJson.WriterOptions with { Indented = true }))
            JsonSerializer.Serialize(json, value, CognereJson.Options);
        output.Write("\n"u8);
    }

    /// <summary>Labels and values in two columns. Rows without a value are left out.</summary>
    public static void Table(IReadOnlyList<(string Label, object? Value)> rows)
    {
        int width = rows.Max(row => row.Label.Length) + 2;
        foreach (var (label, value) in rows.Where(row => row.Value is not null))
            Console.WriteLine(Words.OneLine($"{label.PadRight(width)}{(value is double number ? $"{number:G8}" : value)}"));
    }
}
