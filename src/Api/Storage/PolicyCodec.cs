using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using CoGNeRe.Planning.Kinds;
using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;

namespace CoGNeRe.Api.Storage;

/// <summary>
/// The stored form of a policy. Every name is spelt once and then referred to by number, so an atom takes a byte or two.
/// <code>
/// policy = 1 rules | 2 a tag, and what the kind of problem with that tag stores for several agents
/// rules  = merged count rule*
/// rule   = state count (name probability?)*
/// state  = a tag, and what the kind of problem with that tag stores
/// names  = count name*
/// name   = 0 (none) | 1 count UTF-8 (a new name, numbered from 2) | its number
/// </code>
/// Numbers are unsigned LEB128. A probability is a little-endian double, and a rule with one choice has none.
/// </summary>
internal static class PolicyCodec
{
    private const int Single = 1, Joint = 2;
    private const int NoName = 0, NewName = 1, FirstNumber = 2;

    public static byte[] Encode(Policy policy)
    {
        var writer = new Writer();
        writer.Number(policy.Joint is null ? Single : Joint);
        if (policy.Joint is { } joint)
            joint.Store(writer, part => WriteRules(writer, part));
        else
            WriteRules(writer, policy);
        return writer.ToArray();
    }

    public static Policy Decode(byte[] content)
    {
        var reader = new Reader(content);
        return reader.Number() switch
        {
            Single => ReadRules(reader),
            Joint => ReadJoint(reader.Number(), reader),
            var format => throw new InvalidDataException($"A stored policy has format {format}, which this version cannot read."),
        };
    }

    private static void WriteRules(Writer writer, Policy policy)
    {
        writer.Number(policy.Merged ? 1 : 0);
        writer.Number(policy.Rules.Count);
        foreach (var rule in policy.Rules)
        {
            rule.State.Store(writer);
            writer.Number(rule.Choices.Count);
            for (int i = 0; i < rule.Choices.Count; i++)
            {
                writer.Name(rule.Choices[i].Action);
                if (rule.Choices.Count > 1)
                    writer.Real(rule.Choices[i].Probability);
            }
        }
    }

    private static Policy ReadRules(Reader reader)
    {
        bool merged = reader.Number() == 1;
        var rules = new PolicyRule[reader.Number()];
        for (int r = 0; r < rules.Length; r++)
        {
            var state = ProblemKinds.RestoreState(reader);
            var choices = new PolicyChoice[reader.Number()];
            for (int i = 0; i < choices.Length; i++)
                choices[i] = new(reader.Name(), choices.Length > 1 ? reader.Real() : 1);
            rules[r] = new(state, choices);
        }
        return new(rules, merged);
    }

    private static Policy ReadJoint(int tag, Reader reader) => new(
        ProblemKinds.All.OfType<IJointPolicyKind>().Select(kind => kind.TryRestore(tag, reader, () => ReadRules(reader)))
            .FirstOrDefault(joint => joint is not null)
        ?? throw new InvalidDataException($"A stored policy is of unknown kind {tag}."));

    private sealed class Writer : IStateWriter
    {
        private readonly ArrayBufferWriter<byte> output = new();
        private readonly Dictionary<string, int> numbers = [];

        public byte[] ToArray() => output.WrittenSpan.ToArray();

        public void Number(int value)
        {
            var bytes = output.GetSpan(5);
            int length = 0;
            for (; value >= 0x80; value >>= 7)
                bytes[length++] = (byte)(value | 0x80);
            bytes[length] = (byte)value;
            output.Advance(length + 1);
        }

        public void Real(double value)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(output.GetSpan(sizeof(double)), value);
            output.Advance(sizeof(double));
        }

        public void Name(string? name)
        {
            if (name is null)
            {
                Number(NoName);
                return;
            }
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, name, out bool known);
            if (known)
            {
                Number(number);
                return;
            }
            number = FirstNumber + numbers.Count - 1;
            Number(NewName);
            Number(Encoding.UTF8.GetByteCount(name));
            Encoding.UTF8.GetBytes(name, output);
        }

        public void Names(IReadOnlyList<string> names)
        {
            int count = names.Count;
            Number(count);
            for (int i = 0; i < count; i++)
                Name(names[i]);
        }
    }

    private sealed class Reader(byte[] content) : IStateReader
    {
        private readonly List<string> names = [];
        private int position;

        public int Number()
        {
            for (int value = 0, shift = 0; ; shift += 7)
            {
                byte next = content[position++];
                value |= (next & 0x7F) << shift;
                if (next < 0x80)
                    return value;
            }
        }

        public double Real() => BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));

        public string? Name()
        {
            int number = Number();
            if (number != NewName)
                return number == NoName ? null : names[number - FirstNumber];
            names.Add(Encoding.UTF8.GetString(Take(Number())));
            return names[^1];
        }

        public string[] Names()
        {
            int count = Number();
            string[] list = count == 0 ? [] : new string[count];
            for (int i = 0; i < count; i++)
                list[i] = Name()!;
            return list;
        }

        private ReadOnlySpan<byte> Take(int length) => content.AsSpan((position += length) - length, length);
    }
}
