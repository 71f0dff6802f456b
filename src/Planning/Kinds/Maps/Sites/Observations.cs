using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>How an attempt at a move ended.</summary>
internal enum MoveOutcome
{
    Arrived,
    Retry,
    Failed,
}

/// <summary>A batch of what robots report, read and added up.</summary>
/// <param name="Moves">How many attempts at moves it reports.</param>
/// <param name="Checks">How many checks of passages.</param>
/// <param name="Tallies">Both, as <see cref="TallyCodec"/> stores them.</param>
internal sealed record Observations(int Moves, int Checks, byte[] Tallies)
{
    private static readonly JsonFields BatchFields = new([], "moves", "checks");
    private static readonly JsonFields MoveFields = new(["from", "to", "outcome"], "seconds");
    private static readonly JsonFields CheckFields = new(["passage", "blocked"]);

    /// <exception cref="InputException">The batch is malformed, or names something that the site does not have.</exception>
    public static Observations Read(ref JsonCursor json, MoveTable site)
    {
        var tallies = new Dictionary<int, Tally>();
        int moves = 0, checks = 0;
        var scope = json.BeginObject(BatchFields);
        while (json.NextField(ref scope, out string field))
        {
            json.BeginList(field);
            while (json.NextItem())
            {
                var (slot, tally) = field == "moves" ? ReadMove(ref json, site, moves++) : ReadCheck(ref json, site, checks++);
                tallies[slot] = tallies.GetValueOrDefault(slot) + tally;
            }
        }
        return new(moves, checks, TallyCodec.Encode(site, tallies.Select(entry => (entry.Key, entry.Value))));
    }

    private static (int Slot, Tally Tally) ReadMove(ref JsonCursor json, MoveTable site, int index)
    {
        var (from, to, outcome, seconds) = ("", "", MoveOutcome.Arrived, (double?)null);
        var scope = json.BeginObject(MoveFields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "from": from = json.Name().ToString(); break;
                case "to": to = json.Name().ToString(); break;
                case "outcome": outcome = json.OneOf<MoveOutcome>(); break;
                default: seconds = json.Number(NumberRange.Amount); break;
            }
        }
        // The second look-up knows aliases and explains a miss, but costs more.
        int move = site.Topology.Find(from, to) is not Topology.None and var known
            ? known
            : site.Find(new(from, to), $"moves[{index}]");
        return (move, new(
            Count: 1, Retries: outcome == MoveOutcome.Retry ? 1 : 0, Failures: outcome == MoveOutcome.Failed ? 1 : 0,
            Timed: seconds is null ? 0 : 1, seconds ?? 0));
    }

    private static (int Slot, Tally Tally) ReadCheck(ref JsonCursor json, MoveTable site, int index)
    {
        var (name, blocked) = ("", false);
        var scope = json.BeginObject(CheckFields);
        while (json.NextField(ref scope, out string field))
        {
            if (field == "passage")
                name = json.Name().ToString();
            else
                blocked = json.Boolean();
        }
        if (site.FindPassage(name) is not Topology.None and var passage)
            return (TallyCodec.SlotOfPassage(site, passage), new(Count: 1, 0, Failures: blocked ? 1 : 0, 0, 0));

        var known = site.Passages.Select(other => other.Name).ToList();
        string some = known.Count == 0 ? "none" : string.Join(", ", known.Take(10).Select(Quote));
        string hint = site.Topology.MovesOfDoorOrLift(name) is not null
            ? " The map has a door or lift of that name. List it in the site's 'passages' to learn how often it is blocked."
            : $"{Suggest(name, known, 3)} The site has {some}.";
        throw new InputException($"checks[{index}].passage: Unknown passage {Quote(name)}.{hint}");
    }
}
