namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>A word or a list in a <see cref="SyntaxTree"/>.</summary>
internal readonly record struct Expr(SyntaxTree Tree, int Node)
{
    /// <summary>Null for a list.</summary>
    public string? Word => Tree.WordAt(Node);

    public bool IsList => Word is null;

    public bool IsEmptyList => IsList && Size == 1;

    /// <summary>The word that a list starts with, if it does.</summary>
    public string? Head => Size > 1 ? Tree.WordAt(Node + 1) : null;

    /// <summary>The text as it was written, in quotes and cut short.</summary>
    public string Quoted => Tree.Excerpt(Node);

    /// <summary>The file, line and column. Finding them takes a pass over the file.</summary>
    public string Place => Tree.PlaceOf(Node);

    /// <summary>A list's first item.</summary>
    public Expr First => new(Tree, Node + 1);

    private int Size => Tree.EndOf(Node) - Node;

    /// <summary>A list's items. A word has none.</summary>
    public Expr[] Items(int skip = 0)
    {
        int end = Tree.EndOf(Node), first = Node + 1, count = 0;
        for (; skip > 0 && first < end; skip--)
            first = Tree.EndOf(first);
        for (int node = first; node < end; node = Tree.EndOf(node))
            count++;
        var items = count == 0 ? [] : new Expr[count];
        for (int i = 0, node = first; i < count; i++, node = Tree.EndOf(node))
            items[i] = new(Tree, node);
        return items;
    }

    /// <summary>The items after the head, which must be as many as in <paramref name="form"/>.</summary>
    public Expr[] Operands(int count, string form)
    {
        var operands = Items(skip: 1);
        return operands.Length == count ? operands : throw Expected(form);
    }

    /// <summary>Whether two expressions differ at most in layout, comments and letter case.</summary>
    public bool SaysTheSameAs(Expr other)
    {
        for (int i = 0; i < Size; i++)
        {
            Expr mine = new(Tree, Node + i), theirs = new(other.Tree, other.Node + i);
            if (mine.Size != theirs.Size || mine.Word != theirs.Word)
                return false;
        }
        return true;
    }

    public InputException Fault(string message) => new($"{Place}: {message}");

    public InputException Expected(string what) => Fault($"expected {what}, but found {Quoted}.");

    public InputException Unknown(string kind, IEnumerable<string> known) =>
        Fault($"unknown {kind} {Quoted}.{NearestNames.Suggest(Word ?? "", known)}");

    public InputException Unsupported(string features) => Fault($"{features} are not supported: {Quoted}.");
}

/// <summary>What was odd about the input. Only the first few are kept, since each costs a pass over its file.</summary>
internal sealed class WarningList
{
    private const int MostKept = 20;

    private readonly List<string> messages = [];
    private readonly HashSet<string> topics = [];

    public IReadOnlyList<string> Messages => messages;

    /// <summary>
    /// Adds a warning unless there is one on the same topic, so that a repeated slip does not crowd out others.
    /// </summary>
    public void AddOnce(string topic, Expr where, Func<string> message)
    {
        if (topics.Add(topic) && messages.Count <= MostKept)
            Add(where, message());
    }

    public void Add(Expr where, string message)
    {
        if (messages.Count < MostKept)
            messages.Add($"{where.Place}: {message}");
        else if (messages.Count == MostKept)
            messages.Add("Further warnings about the PPDDL text are left out.");
    }
}
