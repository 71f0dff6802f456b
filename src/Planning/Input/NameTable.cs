namespace CoGNeRe.Planning.Input;

/// <summary>Gives each distinct name a dense number, and makes a string only the first time that it sees a name.</summary>
internal sealed class NameTable
{
    private readonly List<string> names = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> numbers =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public IReadOnlyList<string> Names => names;

    public int Count => names.Count;

    public string this[int number] => names[number];

    /// <summary>The name's number, which is new if the name is.</summary>
    public int Add(ReadOnlySpan<char> name)
    {
        if (numbers.TryGetValue(name, out int number))
            return number;
        string text = name.ToString();
        numbers.Dictionary.Add(text, names.Count);
        names.Add(text);
        return names.Count - 1;
    }

    public bool TryFind(ReadOnlySpan<char> name, out int number) => numbers.TryGetValue(name, out number);
}
