using System.Runtime.InteropServices;
using System.Text.Json;

namespace CoGNeRe.Planning;

/// <summary>Reads JSON into <see cref="DocumentNode"/>s. The cursor's depth limit bounds the recursion.</summary>
internal sealed class JsonTree
{
    private readonly DocumentSource source;
    private readonly NameTable distinctKeys = new();

    /// <summary>The keys and values of all the containers that are open, innermost last.</summary>
    private readonly List<string> keys = [];
    private readonly List<DocumentNode> values = [];

    private JsonTree(DocumentSource source) => this.source = source;

    public static DocumentNode Read(ReadOnlyMemory<byte> utf8, string fileName, InputLimits limits)
    {
        var json = new JsonCursor(utf8.Span, fileName, limits);
        var root = new JsonTree(new(fileName, offset => JsonPlace.LineAndColumn(utf8.Span, (int)offset))).Read(ref json);
        json.End();
        return root;
    }

    private static T[] TakeFrom<T>(List<T> list, int first)
    {
        var taken = CollectionsMarshal.AsSpan(list)[first..].ToArray();
        CollectionsMarshal.SetCount(list, first);
        return taken;
    }

    private DocumentNode Read(ref JsonCursor json)
    {
        var (offset, firstKey, firstValue) = (json.Offset, keys.Count, values.Count);
        switch (json.Token)
        {
            case JsonTokenType.StartObject:
                while (json.NextKey(out var key))
                {
                    keys.Add(distinctKeys[distinctKeys.Add(key)]);
                    values.Add(Read(ref json));
                }
                return new(source, offset, TakeFrom(keys, firstKey), TakeFrom(values, firstValue));
            case JsonTokenType.StartArray:
                while (json.NextItem())
                    values.Add(Read(ref json));
                return new(source, offset, null, TakeFrom(values, firstValue));
            default:
                return new(source, offset, json.Token == JsonTokenType.Null ? null : json.Scalar());
        }
    }
}
