using System.Globalization;
using System.Text.RegularExpressions;
using CoGNeRe.Planning.Input;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Acting;

/// <summary>The fields of a VDA 5050 order that only the controller knows.</summary>
/// <param name="Manufacturer">The robot's manufacturer.</param>
/// <param name="SerialNumber">The robot's serial number.</param>
/// <param name="OrderId">The order's id, by default the job's.</param>
/// <param name="OrderUpdateId">The number of the update, by default 0.</param>
/// <param name="HeaderId">The number of the message, by default 0.</param>
/// <param name="Timestamp">The message's time in ISO 8601, by default now.</param>
/// <param name="Version">The version of VDA 5050: 2.x or 3.x, by default 2.1.0.</param>
/// <param name="SequenceId">The first node's sequence id, by default 0. An update gives that of the last released node.</param>
internal sealed partial record OrderHeader(
    string Manufacturer,
    string SerialNumber,
    string? OrderId = null,
    long? OrderUpdateId = null,
    long? HeaderId = null,
    string? Timestamp = null,
    string? Version = null,
    long? SequenceId = null)
{
    private static readonly JsonFields Fields = new(
        ["manufacturer", "serialNumber"], "orderId", "orderUpdateId", "headerId", "timestamp", "version", "sequenceId");

    private static readonly NumberRange Counters = new(0, uint.MaxValue, "a whole number from 0 to 4294967295");

    public static OrderHeader Read(ref JsonCursor json)
    {
        var header = new OrderHeader("", "");
        var scope = json.BeginObject(Fields);
        while (json.NextField(ref scope, out string field))
        {
            header = field switch
            {
                "manufacturer" => header with { Manufacturer = json.Name().ToString() },
                "serialNumber" => header with { SerialNumber = json.Name().ToString() },
                "orderId" => header with { OrderId = json.Name().ToString() },
                "orderUpdateId" => header with { OrderUpdateId = ReadCounter(ref json) },
                "headerId" => header with { HeaderId = ReadCounter(ref json) },
                "timestamp" => header with { Timestamp = ReadTimestamp(ref json) },
                "version" => header with { Version = WholeVersion(json.Name().ToString(), "order.version") },
                _ => header with
                {
                    SequenceId = ReadCounter(ref json) is var id && id % 2 == 0
                        ? id
                        : throw json.Fault("A node's sequence id is even."),
                },
            };
        }
        return header;
    }

    /// <summary>A version with all three of its numbers, where 2 alone means 2.1.0.</summary>
    /// <exception cref="InputException">It is no version of VDA 5050 that orders can be written in.</exception>
    public static string WholeVersion(string text, string path) => !KnownVersion().IsMatch(text)
        ? throw new InputException(
            $"{path}: Orders are written in VDA 5050 2.x or 3.x, such as 2.1.0 or 3.0.0, and not in {Quote(text)}.")
        : text.Count(letter => letter == '.') switch
        {
            0 => text == "2" ? "2.1.0" : "3.0.0",
            1 => $"{text}.0",
            _ => text,
        };

    private static long ReadCounter(ref JsonCursor json) =>
        json.Number(Counters) is var number && double.IsInteger(number) ? (long)number : throw json.Expected(Counters.Words);

    private static string ReadTimestamp(ref JsonCursor json) =>
        json.Text() is var text && Rfc3339().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out _)
            ? text
            : throw json.Expected("a time such as 2026-04-15T11:40:03.120Z");

    [GeneratedRegex(@"^[23](\.[0-9]{1,3}){0,2}\z")]
    private static partial Regex KnownVersion();

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?(Z|[+-][0-9]{2}:[0-9]{2})\z")]
    private static partial Regex Rfc3339();
}
