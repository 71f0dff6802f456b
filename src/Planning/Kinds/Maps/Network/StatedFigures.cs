using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>
/// The figures of every move as the map and the settings state them, before anything is learned or closed. It never changes.
/// An action names only its target, so of parallel edges the fastest one stands for all.
/// </summary>
internal sealed class StatedFigures
{
    private const double DefaultSpeed = 1;
    private const double DefaultLiftSeconds = 30;

    /// <summary>Each move holds an amount of every resource.</summary>
    private const long MostAmounts = 16_000_000;

    /// <summary>The settings that apply to all edges. Its lists are not used.</summary>
    private readonly NetworkSettings general;

    /// <summary>Each move's own setting. Empty if none has one.</summary>
    private readonly EdgeSetting?[] settingOfMove;
    private readonly Move[] moves;
    private readonly double[] use;

    /// <exception cref="InputException">
    /// The settings name something that the map does not have, or contradict each other.
    /// </exception>
    public StatedFigures(Topology topology, NetworkSettings settings, StatedFigures? below = null)
    {
        Topology = topology;
        general = below is null ? settings : new()
        {
            Path = settings.Path,
            Speed = settings.Speed ?? below.general.Speed,
            LiftSeconds = settings.LiftSeconds ?? below.general.LiftSeconds,
            DoorSeconds = settings.DoorSeconds ?? below.general.DoorSeconds,
            Defaults = settings.Defaults.Over(below.general.Defaults),
        };
        CheckSum(null, $"{settings.Path}.defaults");
        ResourceNames =
        [
            .. (below?.ResourceNames ?? []).Union(Defaults.Resources?.Keys ?? []).Union(Defaults.ResourcesPerMeter?.Keys ?? [])
                .Union(settings.Edges.SelectMany(setting => setting.Resources?.Keys ?? [])),
        ];
        if ((long)ResourceNames.Count * Graph.Edges.Count > MostAmounts)
        {
            throw new InputException(
                $"{settings.Path}: {ResourceNames.Count} resources on {Graph.Edges.Count} edges are more than {MostAmounts} " +
                "amounts, which is the limit.");
        }

        settingOfMove = Resolve(settings, below?.settingOfMove ?? []);
        Passages = (below?.Passages ?? new(topology, [])).With(settings);
        moves = GC.AllocateUninitializedArray<Move>(topology.Count);
        use = new double[topology.Count * ResourceNames.Count];
        for (int move = 0; move < moves.Length; move++)
            moves[move] = MakeMove(move);
        for (int i = 0; i < use.Length; i++)
            use[i] = UseOf(i / ResourceNames.Count, ResourceNames[i % ResourceNames.Count]);
        Warnings = [.. FindWarnings()];
    }

    public Topology Topology { get; }

    public PassageTable Passages { get; }

    public IReadOnlyList<string> ResourceNames { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Each move has its barrier, but also still the chances that it would have if it were open.</summary>
    public ReadOnlySpan<Move> Moves => moves;

    public double Speed => general.Speed ?? DefaultSpeed;

    private MapGraph Graph => Topology.Graph;

    private EdgeDefaults Defaults => general.Defaults;

    public ReadOnlySpan<double> UseOf(int move) => use.AsSpan(move * ResourceNames.Count, ResourceNames.Count);

    private EdgeSetting? SettingOf(int move) => settingOfMove.Length == 0 ? null : settingOfMove[move];

    private EdgeSetting?[] Resolve(NetworkSettings settings, EdgeSetting?[] below)
    {
        if (settings.Edges.Count == 0)
            return below;
        EdgeSetting?[] resolved = below.Length == 0 ? new EdgeSetting?[Topology.Count] : [.. below];
        var seen = new HashSet<int>();
        foreach (var (index, setting) in settings.Edges.Index())
        {
            string path = $"{settings.Path}.edges[{index}]";
            int move = Topology.Find(setting.Edge, path);
            if (!seen.Add(move))
            {
                throw new InputException(
                    $"{path}: The edge from {Quote(setting.Edge.From)} to {Quote(setting.Edge.To)} is given twice.");
            }

            CheckSum(resolved[move] = setting.Over(resolved[move]), path);
        }
        return resolved;
    }

    private void CheckSum(EdgeSetting? setting, string path)
    {
        double retry = setting?.RetryProbability ?? Defaults.RetryProbability ?? 0;
        double failure = setting?.FailureProbability ?? Defaults.FailureProbability ?? 0;
        if (retry + failure > 1 + Move.Rounding)
        {
            throw new InputException(
                $"{path}: retryProbability ({NumberRange.Show(retry)}) and failureProbability ({NumberRange.Show(failure)}) " +
                "add up to more than 1.");
        }
    }

    private Move MakeMove(int move)
    {
        var parallel = Topology.EdgesOf(move);
        int fastest = parallel[0];
        var edge = Graph.Edges[fastest];
        foreach (int index in parallel[1..])
        {
            if (Graph.Edges[index] is { Usable: true } other && (!edge.Usable || SecondsOf(other) < SecondsOf(edge)))
                (fastest, edge) = (index, other);
        }

        var setting = SettingOf(move);
        var barrier = edge.From == edge.To ? MoveBarrier.Loop
            : !edge.Usable ? MoveBarrier.Vehicle
            : setting?.Closed == true ? MoveBarrier.Setting
            : MoveBarrier.None;
        double seconds = setting?.Seconds ?? SecondsOf(edge);
        double failure = setting?.FailureProbability ?? FailureOver(edge.Length);
        double retry = setting?.RetryProbability ?? Defaults.RetryProbability ?? 0;
        // A rate over a long edge, or a mission's defaults under a site's edge, may leave less room than the retries want.
        if (retry + failure > 1 + Move.Rounding)
            retry = 1 - failure;
        return new Move(edge.From, edge.To, Limited(seconds, move, barrier, "seconds"), 0, 0, 0, fastest, barrier)
            .WithChances(retry, failure);
    }

    private double SecondsOf(in MapEdge edge)
    {
        double driving = edge.DrivingSeconds(Speed);
        double rising = edge.Rise switch
        {
            Rise.Lift => general.LiftSeconds ?? DefaultLiftSeconds,
            Rise.Transition => general.LiftSeconds ?? 0,
            _ => 0,
        };
        return driving + rising + (general.DoorSeconds is { } door && edge.Doors.Count > 0 ? door : 0);
    }

    /// <summary>The risk of each attempt and the risk by distance are independent.</summary>
    private double FailureOver(double metres)
    {
        double each = Defaults.FailureProbability ?? 0;
        return Defaults.FailuresPerKilometer is { } rate ? each + ((1 - each) * (1 - Math.Exp(-rate * metres / 1000))) : each;
    }

    private double UseOf(int move, string resource)
    {
        if (SettingOf(move)?.Resources is { } own && own.TryGetValue(resource, out double amount))
            return amount;
        double byLength = Graph.Edges[moves[move].Edge].Length * (Defaults.ResourcesPerMeter?.GetValueOrDefault(resource) ?? 0);
        return Limited((Defaults.Resources?.GetValueOrDefault(resource) ?? 0) + byLength, move, moves[move].Barrier, resource);
    }

    private double Limited(double amount, int move, MoveBarrier barrier, string unit)
    {
        if (NumberRange.Amount.Holds(amount))
            return amount;
        if (barrier != MoveBarrier.None)
            return NumberRange.Largest;
        var (from, to) = Topology.NameOf(move);
        throw new InputException(
            $"{general.Path}: The edge from {Quote(from)} to {Quote(to)} would take more than 1e15 of {Quote(unit)}. " +
            "Check the speeds and the defaults.");
    }

    private IEnumerable<string> FindWarnings()
    {
        if (general.LiftSeconds is null && AnyUntimed(edge => edge.Rise == Rise.Lift))
            yield return $"The map has lifts but 'liftSeconds' is not given, so a ride is taken to last {DefaultLiftSeconds} s.";
        if (general.LiftSeconds is null && AnyUntimed(edge => edge.Rise == Rise.Transition))
            yield return "The map has edges between floors but 'liftSeconds' is not given, so changing floor adds no time.";
        if (general.DoorSeconds is null && Topology.DoorsAndLifts.Count > 0 && AnyUntimed(edge => edge.Doors.Count > 0))
            yield return "The map has doors but 'doorSeconds' is not given, so a door is taken to open in no time.";

        bool AnyUntimed(Func<MapEdge, bool> isOfKind) => Enumerable.Range(0, moves.Length).Any(move =>
            isOfKind(Graph.Edges[moves[move].Edge]) && moves[move].Barrier == MoveBarrier.None
            && SettingOf(move)?.Seconds is null);
    }
}
