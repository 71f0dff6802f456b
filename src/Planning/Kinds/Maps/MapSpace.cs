using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Planning.Kinds.Maps;

/// <summary>
/// The space of a mission: each <see cref="Situation"/>, made on demand, and one state for a stranded robot. Each choice is one
/// <see cref="MapAction"/>.
/// </summary>
internal sealed class MapSpace : StateSpace
{
    /// <summary>The node of the stranded state, and of a start between two nodes.</summary>
    public const int Nowhere = PlaceGraph.Nowhere;

    /// <summary>A dictionary's entry and bucket, with the room that it keeps for growing.</summary>
    private const int BytesPerEntry = 56;

    private readonly Dictionary<Key, StateId> stateByKey = [];
    private readonly Dictionary<Layer, int> numberByLayer = [];
    private readonly PlaceGraph places;
    private Layer[] layers = [];
    private Key[] keys = [];

    /// <param name="mission">The mission.</param>
    /// <param name="budget">What the space's memory is charged to.</param>
    /// <param name="merging">If given, how states are merged. The robot neither checks nor crosses what it has forgotten.</param>
    public MapSpace(Mission mission, Budget budget, PassageMerging? merging = null)
        : base(budget, mission.Places.Moves.ResourceNames)
    {
        (Mission, places, Merging) = (mission, mission.Places, merging);
        // The stranded state belongs to layer 0, which is always that of knowing and having done nothing.
        NumberOf(new(Knowledge.None(mission.Passages.Count), 0));
        Initial = StateOf(mission.Start);
    }

    public Mission Mission { get; }

    public PassageMerging? Merging { get; }

    public override bool MergesStates => Merging is not null;

    private StateId Stranded => StateAt(new(Nowhere, 0, 0));

    public int PlaceOf(StateId state) => keys[state].Place;

    public int NodeOf(StateId state) => places.NodeOf(keys[state].Place);

    /// <summary>
    /// The states with the same knowledge and the same stops served are a layer. Layers are numbered densely from 0.
    /// </summary>
    public int LayerOf(StateId state) => keys[state].Layer;

    /// <summary>Any thread may call this, for a state that it was handed.</summary>
    public Situation SituationOf(StateId state)
    {
        var (place, layer, level) = keys[state];
        return new(place, layers[layer].Known, layers[layer].Done, level);
    }

    /// <summary>The state of a situation, which is added if it is new.</summary>
    public StateId StateOf(in Situation at) => at.IsStranded
        ? Stranded
        : StateAt(new(at.Place, NumberOf(new(Merging?.Merge(at.Place, at.Known) ?? at.Known, at.Done)), at.Level));

    public MapAction ActionOf(ChoiceId choice) => MapAction.Numbered(Action(choice));

    /// <summary>The choice that takes an action in a state, or null if there is none.</summary>
    public ChoiceId? ChoiceFor(StateId state, MapAction action)
    {
        foreach (var choice in Choices(state))
        {
            if (Action(choice) == action.Number)
                return choice;
        }
        return null;
    }

    /// <summary>The arc that a choice attempts, or -1 if it is no move.</summary>
    public int ArcOf(ChoiceId choice) =>
        ActionOf(choice) is (ActionKind.Move, var node) ? places.ArcTo(PlaceOf(Source(choice)), node) : -1;

    /// <summary>The move that a choice attempts, or -1 if it is no move.</summary>
    public int MoveOf(ChoiceId choice) => ArcOf(choice) is >= 0 and var arc ? places[arc].Move : -1;

    public override string ActionName(int action) => Mission.NameOf(MapAction.Numbered(action));

    public override StateDescription Describe(StateId state) => Mission.Describe(SituationOf(state));

    public override StateId Find(StateDescription description) => StateOf(Mission.Find(description));

    public override bool IsIdleAction(StateId state, string actionName)
    {
        var at = SituationOf(state);
        if (at.IsStranded)
            return false;
        var (first, end) = places.From(at.Place);
        var idle = places.PassagesAt(at.Place).ToArray().Where(passage => !at.Known.IsUnknown(passage))
            .Select(passage => new MapAction(ActionKind.Check, passage))
            .Concat(Enumerable.Range(first, end - first)
                .Where(arc => places[arc] is { Arrival: 0, Failure: 0 } && Mission.MayAttempt(arc, at))
                .Select(Mission.MoveAlong));
        return idle.Any(action => Mission.NameOf(action) == actionName)
            || (actionName == "charge" && Mission.MayCharge(at with { Level = 0 }));
    }

    protected override void Generate(StateId state)
    {
        var at = SituationOf(state);
        if (at.IsStranded)
            return;
        AddMoves(state, at);
        foreach (int passage in places.PassagesAt(at.Place))
        {
            if (at.Known.IsUnknown(passage) && Merging?.WithForgottenOpen(at.Known).IsUnknown(passage) != false)
                AddAction(new(ActionKind.Check, passage), at, Mission.Passages[passage].BlockedProbability);
            else if (at.Known.IsBlocked(passage) && Mission.Passages[passage].ClearSeconds is not null)
                AddAction(new(ActionKind.Wait, passage), at);
        }
        for (ulong stops = Mission.StopsAt(at.Place); stops != 0; stops &= stops - 1)
        {
            if (BitOperations.TrailingZeroCount(stops) is var stop && Mission.IsDue(stop, at.Done))
                AddAction(new(ActionKind.Serve, stop), at);
        }
        if (Mission.MayCharge(at))
            AddAction(new(ActionKind.Charge), at);
    }

    private void AddMoves(StateId state, in Situation at)
    {
        int layer = keys[state].Layer;
        for (var (index, end) = places.From(at.Place); index < end; index++)
        {
            if (!Mission.MayAttempt(index, at))
                continue;
            ref readonly var arc = ref places[index];
            int level = Mission.After(index, at).Level;
            if (arc.Arrival > 0)
                AddOutcome(Merging is null ? StateAt(new(arc.To, layer, level)) : StateOf(Mission.After(index, at)), arc.Arrival);
            if (arc.Retry > 0)
                AddOutcome(level == at.Level ? state : StateAt(new(at.Place, layer, level)), arc.Retry);
            if (arc.Failure > 0)
                AddOutcome(Stranded, arc.Failure);
            EndChoice(Mission.MoveAlong(index).Number, arc.Seconds, places.UseOf(arc));
        }
    }

    private void AddAction(MapAction action, in Situation at, double blockedProbability = 0)
    {
        if (blockedProbability < 1)
            AddOutcome(StateOf(Mission.After(action, at)), 1 - blockedProbability);
        if (blockedProbability > 0)
            AddOutcome(StateOf(Mission.After(action, at, findsOpen: false)), blockedProbability);
        EndChoice(action.Number, Mission.SecondsOf(action, at));
    }

    private StateId StateAt(Key key)
    {
        if (stateByKey.TryGetValue(key, out var known))
            return known;
        Budget.Charge(BytesPerEntry);
        Budget.Grow(ref keys, StateCount + 1L);
        keys[StateCount] = key;
        return stateByKey[key] = AddState(Mission.IsGoal(key.Place, layers[key.Layer].Done));
    }

    private int NumberOf(Layer layer)
    {
        if (numberByLayer.TryGetValue(layer, out int number))
            return number;
        number = numberByLayer.Count;
        Budget.Charge(BytesPerEntry + layer.Known.Bytes);
        Budget.Grow(ref layers, number + 1L);
        layers[number] = layer;
        return numberByLayer[layer] = number;
    }

    private readonly record struct Layer(Knowledge Known, ulong Done);

    private readonly record struct Key(int Place, int Layer, int Level);
}
