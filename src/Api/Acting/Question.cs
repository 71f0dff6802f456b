using CoGNeRe.Api.Http;
using CoGNeRe.Api.Settings;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Kinds;

namespace CoGNeRe.Api.Acting;

/// <summary>The forms that an answer can take.</summary>
internal enum AnswerFormat
{
    Json,
    Vda5050,
}

/// <summary>What a controller asks: the state, the time for replanning, a VDA 5050 order's header, and a fleet's robot.</summary>
internal sealed record Question(StateDescription State, double Seconds, OrderHeader? Order, string? Robot)
{
    private const double DefaultReplanSeconds = 1;

    private static readonly JsonFields Fields = new(["state"], "timeLimitSeconds", "order", "robot");

    /// <exception cref="InputException">The body or the query is at fault.</exception>
    public static async Task<Question> ReadAsync(HttpRequest http, RequestBodies bodies, ServiceLimits limits)
    {
        using var body = await bodies.ReadAsync(http);
        if (body.Parts is not [{ Field: "request" } part])
            throw new InputException("""The body must be JSON, such as {"state": "s0"}, and not a form.""");
        var json = new JsonCursor(JsonText.Clean(part.Content, "request").Span, null, limits.Input);
        var (state, seconds, order) = ((StateDescription?)null, (double?)null, (OrderHeader?)null);
        string? robot = null;
        var scope = json.BeginObject(Fields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "state": state = ProblemKinds.ReadState(ref json, new()); break;
                case "order": order = OrderHeader.Read(ref json); break;
                case "robot": robot = json.Name().ToString(); break;
                default: seconds = json.Number(NumberRange.Positive); break;
            }
        }
        json.End();
        var options = new SolveOptions { TimeLimitSeconds = seconds ?? DefaultReplanSeconds };
        double allowed = (seconds is null ? limits.Fit(options) : limits.Apply(options)).TimeLimitSeconds;
        return new(state!, allowed, OrderFor(http, order), robot);
    }

    private static OrderHeader? OrderFor(HttpRequest http, OrderHeader? given)
    {
        string? version = http.Query["version"].ToString() is { Length: > 0 } text
            ? OrderHeader.WholeVersion(text, "?version")
            : null;
        if (http.OneOf<AnswerFormat>("format") != AnswerFormat.Vda5050)
        {
            return given is null && version is null
                ? null
                : throw new InputException("'order' and ?version need ?format=vda5050.");
        }
        if (given is null)
        {
            throw new InputException(
                "?format=vda5050 needs 'order' in the body, with at least 'manufacturer' and 'serialNumber'.");
        }
        return version is null || given.Version is null || given.Version == version
            ? given with { Version = version ?? given.Version }
            : throw new InputException($"?version is {version}, but order.version is {given.Version}.");
    }
}
