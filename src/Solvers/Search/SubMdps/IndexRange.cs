namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>The numbers from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct IndexRange(int First, int End)
{
    public Enumerator GetEnumerator() => new(First - 1, End);

    internal struct Enumerator(int current, int end)
    {
        public readonly int Current => current;

        public bool MoveNext() => ++current < end;
    }
}
