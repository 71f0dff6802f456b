using System.Text;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>
/// The stored form of tallies, for one batch and for a checkpoint alike. It names moves and passages as users do, so it does
/// not depend on how a reader numbers them, and it carries over to a site's next map.
/// </summary>
/// <remarks>
/// Each entry is a tag, the two names of a move or the one of a passage, and the five numbers of a <see cref="Tally"/>. A small
/// whole number n is the variable-length integer n + 1, and any other is a 0 and then a double.
/// </remarks>
internal static class TallyCodec
{
    private const byte MoveTag = 1, PassageTag = 2;

    /// <summary>A move's slot is its number, and the passages' slots follow those of the moves.</summary>
    public static int SlotOfPassage(MoveTable table, int passage) => table.Count + passage;

    public static byte[] Encode(MoveTable table, IEnumerable<(int Slot, Tally Tally)> tallies)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        foreach (var (slot, tally) in tallies)
        {
            writer.Write(slot < table.Count ? MoveTag : PassageTag);
            if (slot < table.Count)
            {
                writer.Write(table.Graph.Nodes[table[slot].From].Name);
                writer.Write(table.Graph.Nodes[table[slot].To].Name);
            }
            else
            {
                writer.Write(table.Passages[slot - table.Count].Name);
            }
            ReadOnlySpan<double> numbers = [tally.Count, tally.Retries, tally.Failures, tally.Timed, tally.Seconds];
            foreach (double number in numbers)
                Write(writer, number);
        }
        return bytes.ToArray();
    }

    /// <summary>Leaves out the moves and passages that the table does not have.</summary>
    public static IEnumerable<(int Slot, Tally Tally)> Decode(MoveTable table, byte[] content)
    {
        using var reader = new BinaryReader(new MemoryStream(content), Encoding.UTF8);
        while (reader.BaseStream.Position < content.Length)
        {
            int slot = reader.ReadByte() == MoveTag ? table.Topology.Find(reader.ReadString(), reader.ReadString())
                : table.FindPassage(reader.ReadString()) is not Topology.None and var passage ? SlotOfPassage(table, passage)
                : Topology.None;
            var tally = new Tally(Read(reader), Read(reader), Read(reader), Read(reader), Read(reader));
            if (slot != Topology.None)
                yield return (slot, tally);
        }
    }

    private static void Write(BinaryWriter writer, double number)
    {
        bool isSmallWhole = double.IsInteger(number) && number < int.MaxValue;
        writer.Write7BitEncodedInt(isSmallWhole ? (int)number + 1 : 0);
        if (!isSmallWhole)
            writer.Write(number);
    }

    private static double Read(BinaryReader reader) =>
        reader.Read7BitEncodedInt() is > 0 and var next ? next - 1 : reader.ReadDouble();
}
