namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>
/// One file as nested lists of lower-case words. Nodes lie in one array in reading order, and each knows where its
/// subtree ends, so building and comparing trees never recurses.
/// </summary>
internal sealed class SyntaxTree
{
    /// <summary>The later stages recurse over the tree, and this is as deep as they fit on any thread's stack.</summary>
    private const int DeepestNesting = 500;

    /// <summary>More than 128 MiB of real PPDDL has. It bounds the memory that a file of one-letter words can take.</summary>
    private const int MostNodes = 1 << 25;

    private readonly SourceText source;
    private readonly ReadingMeter? meter;
    private Node[] nodes = new Node[256];
    private int count;

    public SyntaxTree(SourceText source, InputLimits limits)
    {
        (this.source, meter) = (source, limits.Meter);
        Parse(Math.Min(limits.MaxNestingDepth, DeepestNesting));
    }

    public string Name => source.Name;

    /// <summary>A list of everything in the file.</summary>
    public Expr Root => new(this, 0);

    /// <summary>The first variable that touches the word before it, as in <c>(near?a ?b)</c>.</summary>
    public Expr? GluedVariable { get; private set; }

    public string? WordAt(int node)
    {
        meter?.Tick();
        return nodes[node].Word;
    }

    public int EndOf(int node) => nodes[node].End;

    public string PlaceOf(int node) => $"{source.Name}, {Position(nodes[node].Offset)}";

    /// <summary>A node as it was written: a word, or the start of a list.</summary>
    public string Excerpt(int node)
    {
        const int Longest = 60;
        var rest = source.Text.AsSpan(nodes[node].Offset);
        if (nodes[node].Word is { } word)
            return NearestNames.Quote(rest[..word.Length].ToString());
        int length = 1;
        for (int depth = 1; depth > 0 && length < Math.Min(rest.Length, Longest) && !EndsLine(rest[length]); length++)
            depth += rest[length] == '(' ? 1 : rest[length] == ')' ? -1 : 0;
        length -= char.IsHighSurrogate(rest[length - 1]) ? 1 : 0;
        return NearestNames.Quote(rest[..length].TrimEnd().ToString().Replace('\t', ' '));
    }

    private static bool IsBlank(char c) => char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B' or '\u2060' or '\u001A';

    private static bool EndsLine(char c) => c is '\n' or '\r' or '\u0085' or '\u2028' or '\u2029';

    private static bool IsInWord(char c) => c is > ';' and < '\u007F' || (c is not ('(' or ')' or ';') && !IsBlank(c));

    /// <summary>A '?' starts a new word unless it ends one, as in the predicate <c>done?</c>.</summary>
    private static bool StartsVariable(string text, int at) =>
        text[at] == '?' && at + 1 < text.Length && IsInWord(text[at + 1]) && text[at + 1] != '?';

    private void Parse(int deepest)
    {
        string text = source.Text;
        var words = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        var open = new Stack<int>();
        char[] lowered = new char[64];
        open.Push(Add(null, 0));
        for (int at = 0; at < text.Length;)
        {
            int start = at++;
            if (text[start] == '(')
            {
                open.Push(Add(null, start));
                if (open.Count - 1 > deepest)
                    throw Fault(start, $"parentheses are nested deeper than {deepest} levels, which is the limit.");
            }
            else if (text[start] == ')')
            {
                if (open.Count == 1)
                    throw Unopened(start);
                nodes[open.Pop()].End = count;
            }
            else if (text[start] == ';')
            {
                while (at < text.Length && !EndsLine(text[at]))
                    at++;
            }
            else if (IsInWord(text[start]))
            {
                while (at < text.Length && IsInWord(text[at]) && !StartsVariable(text, at))
                    at++;
                if (at < text.Length && text[at] == '?')
                    GluedVariable ??= new(this, count + 1);
                if (lowered.Length < at - start)
                    lowered = new char[at - start];
                var spelling = lowered.AsSpan(0, text.AsSpan(start..at).ToLowerInvariant(lowered));
                if (!words.TryGetValue(spelling, out string? word))
                    words.Set.Add(word = spelling.ToString());
                Add(word, start);
            }
        }
        if (open.Count > 1)
            throw Unclosed(open);
        nodes[0].End = count;
    }

    private int Add(string? word, int offset)
    {
        meter?.Tick();
        if (count == MostNodes)
            throw Fault(offset, $"the file has more than {MostNodes} words and lists, which is the limit.");
        if (count == nodes.Length)
            Array.Resize(ref nodes, 2 * count);
        nodes[count] = new() { Word = word, Offset = offset, End = count + 1 };
        return count++;
    }

    /// <summary>
    /// A missing ')' is made up for by later ones, so that only the outermost list is left open. The list that really
    /// lacks it is the first to swallow something that belongs further out: a definition, a section or an action's part.
    /// </summary>
    private InputException Unclosed(Stack<int> open)
    {
        int culprit = open.Peek();
        foreach (int list in open)
            nodes[list].End = count;
        var path = new Stack<int>();
        for (int node = 1; node < count; node++)
        {
            while (path.Count > 0 && nodes[path.Peek()].End <= node)
                path.Pop();
            string? head = nodes[node].Word is null && node + 1 < nodes[node].End ? nodes[node + 1].Word : null;
            bool misplaced = (head is [':', ..] && path.Count > 1)
                || (head == "define" && path.Count > 0)
                || (nodes[node].Word is ":precondition" or ":effect" && path.Count > 2);
            if (misplaced)
            {
                return Fault(nodes[path.Peek()].Offset, $"a closing parenthesis is missing: {Excerpt(path.Peek())} is still open "
                    + $"at {Position(nodes[node].Offset)}, where {Excerpt(node)} begins.");
            }
            if (nodes[node].Word is null)
                path.Push(node);
        }
        return Fault(nodes[culprit].Offset, $"a closing parenthesis is missing: {Excerpt(culprit)} is never closed.");
    }

    private InputException Unopened(int offset)
    {
        string hint = "";
        for (int node = 1; node < count && hint.Length == 0; node = nodes[node].End)
        {
            if (node > 1 && (nodes[node].Word ?? (node + 1 < count ? nodes[node + 1].Word : null)) is [':', ..])
                hint = $" The definition was already closed before {Excerpt(node)} at {Position(nodes[node].Offset)}.";
        }
        return Fault(offset, $"this closing parenthesis has no opening one.{hint}");
    }

    private InputException Fault(int offset, string message) => new($"{source.Name}, {Position(offset)}: {message}");

    private string Position(int offset)
    {
        string text = source.Text;
        int line = 1, lineStart = text.StartsWith('\uFEFF') ? 1 : 0;
        for (int at = 0; at < offset; at++)
        {
            if (EndsLine(text[at]) && !(text[at] == '\r' && text[at + 1] == '\n'))
                (line, lineStart) = (line + 1, at + 1);
        }
        return $"line {line}, column {offset - lineStart + 1}";
    }

    private struct Node
    {
        /// <summary>Null for a list.</summary>
        public string? Word;
        public int Offset;
        public int End;
    }
}
