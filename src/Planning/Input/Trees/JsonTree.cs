using System.Text.Json;

namespace CoGNeRe.Planning.Input.Trees;

/// <summary>Reads JSON into a <see cref="Document"/>. The cursor's depth limit bounds the recursion.</summary>
internal static class JsonTree
{
    public static DocumentNode Read(ReadOnlyMemory<byte> utf8, string fileName, InputLimits limits)
    {
        var document = new Document(fileName, limits.Meter, offset => JsonPlace.LineAndColumn(utf8.Span, (int)offset));
        var json = new JsonCursor(utf8.Span, fileName, limits);
        int root = Read(ref json, document);
        json.End();
        return new(document, root);
    }

    private static int Read(ref JsonCursor json, Document document)
    {
        var (offset, first) = (json.Offset, document.PendingCount);
        switch (json.Token)
        {
            case JsonTokenType.StartObject:
                while (json.NextKey(out var key))
                    document.AddMember(document.Keys.Add(key), Read(ref json, document));
                return document.Close(ValueKind.Object, offset, first);
            case JsonTokenType.StartArray:
                while (json.NextItem())
                    document.AddMember(Document.NoKey, Read(ref json, document));
                return document.Close(ValueKind.List, offset, first);
            default:
                return json.Token == JsonTokenType.Null ? document.AddNull(offset) : document.AddScalar(offset, json.Scalar());
        }
    }
}
