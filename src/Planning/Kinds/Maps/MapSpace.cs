using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps;

/// <summary>What the robot has learnt: a bit for each passage known to be open, and one for each known to be blocked.</summary>
internal readonly record struct Knowledge(ulong Open, ulong Blocked)
{
    public ulong Known => Open | Blocked;

    public Knowledge WithOpen(int passage) => this with { Open = Open | (1UL << passage) };

    public Knowledge WithBlocked(int passage) => this with { Blocked = Blocked | (1UL << passage) };

    public override int GetHashCode() => HashCode.Combine(Open, Blocked);
}

/// <summary>
/// The space of a map problem: a node and a <see cref="Knowledge"/>, made on demand, and one state for a stranded robot.
/// Action n moves to node n, and the actions after the last node check the passages.
/// </summary>
internal sealed class MapSpace : StateSpace
{
    /// <summary>The node of the stranded state.</summary>
    public const int Nowhere = -1;

    /// <summary>A dictionary's entry and bucket, with the room that it keeps for growing.</summary>
    private const int BytesPerEntry = 56;

    private readonly Dictionary<long, StateId> stateByPlace = [];
    private readonly Dictionary<Knowledge, int> layerByKnowledge = [];

    /// <summary>The states that share one knowledge are a layer. Layers are numbered densely from 0.</summary>
    private Knowledge[] layers = [];
    private (int Node, int Layer)[] places = [];

    public MapSpace(MapProblem problem, Budget budget)
        : base(budget, problem.ResourceNames)
    {
        Problem = problem;
        // The stranded state belongs to layer 0, which is always that of knowing nothing.
        LayerOf(default(Knowledge));
        Initial = StateAt(problem.Start, LayerOf(problem.KnownAtStart));
    }

    public MapProblem Problem { get; }

    private StateId Stranded => StateAt(Nowhere, 0);

    public int NodeOf(StateId state) => places[state].Node;

    public int LayerOf(StateId state) => places[state].Layer;

    public Knowledge KnowledgeOf(StateId state) => layers[places[state].Layer];

    public int CheckAction(int passage) => Problem.NodeCount + passage;

    public override string ActionName(int action) => action < Problem.NodeCount
        ? $"move:{Problem.Graph.Nodes[action].Name}"
        : $"check:{Problem.Passages[action - Problem.NodeCount].Name}";

    public override StateDescription Describe(StateId state)
    {
        var (node, knowledge) = (NodeOf(state), KnowledgeOf(state));
        return new MapState(
            node == Nowhere ? null : Problem.Graph.Nodes[node].Name, NamesOf(knowledge.Open), NamesOf(knowledge.Blocked));
    }

    public override StateId Find(StateDescription description)
    {
        if (description is not MapState state)
            throw new InputException("""A state of a map is an object such as {"node": "dock", "open": [], "blocked": []}.""");
        var knowledge = new Knowledge(MaskOf(state.Open, "open"), MaskOf(state.Blocked, "blocked"));
        if (NamesOf(knowledge.Open & knowledge.Blocked) is [var both, ..])
            throw new InputException($"The passage {Quote(both)} cannot be both open and blocked.");
        return state.Node is null ? Stranded : StateAt(Problem.Graph.Find(state.Node, "node"), LayerOf(knowledge));
    }

    public override bool IsIdleAction(StateId state, string actionName)
    {
        int node = NodeOf(state);
        if (node == Nowhere)
            return false;
        var knowledge = KnowledgeOf(state);
        var (first, end) = Problem.Moves.From(node);
        return NamesOf(Problem.Moves.CheckableAt(node) & knowledge.Known).Any(passage => actionName == $"check:{passage}")
            || Enumerable.Range(first, end - first).Select(move => Problem.Moves[move]).Any(move =>
                move is { Arrival: 0, Failure: 0, Barrier: MoveBarrier.None } && (move.Passages & ~knowledge.Open) == 0
                    && ActionName(move.To) == actionName);
    }

    protected override void Generate(StateId state)
    {
        var (node, layer) = places[state];
        if (node == Nowhere)
            return;
        var knowledge = layers[layer];
        var (first, end) = Problem.Moves.From(node);
        for (int index = first; index < end; index++)
        {
            ref readonly var move = ref Problem.Moves[index];
            if ((move.Passages & ~knowledge.Open) != 0)
                continue;
            if (move.Arrival > 0)
                AddOutcome(StateAt(move.To, layer), move.Arrival);
            AddOutcome(state, move.Retry);
            if (move.Failure > 0)
                AddOutcome(Stranded, move.Failure);
            EndChoice(move.To, move.Seconds, Problem.Moves.UseOf(index));
        }
        for (ulong unknown = Problem.Moves.CheckableAt(node) & ~knowledge.Known; unknown != 0; unknown &= unknown - 1)
        {
            int passage = BitOperations.TrailingZeroCount(unknown);
            double blocked = Problem.Passages[passage].BlockedProbability;
            if (blocked < 1)
                AddOutcome(StateAt(node, LayerOf(knowledge.WithOpen(passage))), 1 - blocked);
            if (blocked > 0)
                AddOutcome(StateAt(node, LayerOf(knowledge.WithBlocked(passage))), blocked);
            EndChoice(CheckAction(passage), Problem.Passages[passage].CheckSeconds);
        }
    }

    private StateId StateAt(int node, int layer)
    {
        long key = ((long)layer * Problem.NodeCount) + node;
        if (stateByPlace.TryGetValue(key, out var known))
            return known;
        Budget.Charge(BytesPerEntry);
        Budget.Grow(ref places, StateCount + 1L);
        places[StateCount] = (node, layer);
        return stateByPlace[key] = AddState(node != Nowhere && Problem.IsGoal(node));
    }

    private int LayerOf(Knowledge knowledge)
    {
        if (layerByKnowledge.TryGetValue(knowledge, out int layer))
            return layer;
        layer = layerByKnowledge.Count;
        Budget.Charge(BytesPerEntry);
        Budget.Grow(ref layers, layer + 1L);
        layers[layer] = knowledge;
        return layerByKnowledge[knowledge] = layer;
    }

    private string[] NamesOf(ulong mask) =>
        mask == 0 ? [] : [.. Problem.Passages.Where((_, index) => ((mask >> index) & 1) != 0).Select(passage => passage.Name)];

    private ulong MaskOf(IReadOnlyList<string> names, string field)
    {
        ulong mask = 0;
        var known = names.Count == 0 ? [] : Problem.Passages.Select(passage => passage.Name).ToList();
        foreach (string name in names)
        {
            int index = known.IndexOf(name);
            if (index < 0)
            {
                string listed = known.Count == 0 ? "none" : string.Join(", ", known.Select(Quote));
                throw new InputException(
                    $"{field}: Unknown passage {Quote(name)}.{Suggest(name, known, 3)} This mission has {listed}.");
            }
            mask |= 1UL << index;
        }
        return mask;
    }
}
