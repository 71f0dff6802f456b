using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CoGNeRe.Planning;

/// <summary>How snapshots and the like are spelled in JSON: camelCase, with enums as camelCase strings.</summary>
public static class CognereJson
{
    /// <summary>Read-only options for <see cref="JsonSerializer"/>.</summary>
    public static JsonSerializerOptions Options { get; } = Create();

    /// <summary>Options for a <see cref="Utf8JsonWriter"/> that escape text as <see cref="Options"/> do.</summary>
    internal static JsonWriterOptions WriterOptions => new() { Encoder = Options.Encoder };

    /// <summary>Applies the conventions to options that somebody else owns.</summary>
    internal static void Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.NumberHandling = JsonNumberHandling.Strict;
        // This JSON is never put inside HTML, and messages full of \u0027 are hard to read.
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
    }

    private static JsonSerializerOptions Create()
    {
        var options = new JsonSerializerOptions();
        Configure(options);
        options.MakeReadOnly(populateMissingResolver: true);
        return options;
    }
}
