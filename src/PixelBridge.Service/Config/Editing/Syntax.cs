using System.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>A JSON value with every character that was typed in it, so that it prints as it was read.</summary>
/// <param name="token">The whole of a string, number or word; or the opening bracket.</param>
internal sealed class Syntax(string token)
{
    public bool IsObject => token == "{";

    public bool IsList => token == "[";

    /// <summary>The rest of the opening bracket's line.</summary>
    public string Remark { get; set; } = "";

    public List<Entry> Entries { get; } = [];

    public bool HasTrailingComma { get; set; }

    /// <summary>The gap before the closing bracket.</summary>
    public string Tail { get; set; } = "";

    public bool IsOnOneLine => !Gap.StartsLine(Entries.FirstOrDefault()?.Before ?? Tail);

    public Entry? Member(string key) => Entries.Find(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

    /// <param name="json">Text that the config's parser has accepted.</param>
    /// <returns>The value, with all that stands before and after it.</returns>
    public static Entry Parse(string json)
    {
        var at = 0;
        var (before, first) = Next();
        return new Entry(Value(first)) { Before = before, Remark = json[at..] };

        (string Gap, string Token) Next()
        {
            var match = Gap.AndToken().Match(json, at);
            at += match.Length;
            return (match.Groups[1].Value, match.Groups[2].Value);
        }

        Syntax Value(string opening)
        {
            var value = new Syntax(opening);
            if (!value.IsObject && !value.IsList)
            {
                return value;
            }

            var (gap, next) = Next();
            (value.Remark, gap) = Gap.Split(gap);
            while (next is not ("}" or "]"))
            {
                var (key, label) = ("", "");
                if (value.IsObject)
                {
                    var (colon, start) = (Next(), Next());
                    (key, label, next) = (FileText.Read(next)!.Text.Trim(), $"{next}{colon.Gap}:{start.Gap}", start.Token);
                }

                var entry = new Entry(Value(next))
                {
                    Before = gap,
                    Key = key,
                    Label = label,
                };
                value.Entries.Add(entry);
                (gap, next) = Next();
                value.HasTrailingComma = next == ",";
                if (value.HasTrailingComma)
                {
                    entry.BeforeComma = gap;
                    (gap, next) = Next();
                }

                (entry.Remark, gap) = Gap.Split(gap);
            }

            value.Tail = gap;
            return value;
        }
    }

    /// <param name="newLine">Ends a // remark whose own line end has gone with a removed entry.</param>
    public string Print(string newLine) => Print(new StringBuilder(), newLine).ToString();

    private StringBuilder Print(StringBuilder text, string newLine)
    {
        text.Append(token);
        var remark = Remark;
        foreach (var entry in Entries)
        {
            AppendGap(entry.Before).Append(entry.Label);
            entry.Value.Print(text, newLine).Append(entry.BeforeComma).Append(HasTrailingComma || entry != Entries[^1] ? "," : "");
            remark = entry.Remark;
        }

        return IsObject || IsList ? AppendGap(Tail).Append(IsObject ? '}' : ']') : text;

        StringBuilder AppendGap(string gap) =>
            text.Append(remark).Append(!Gap.StartsLine(gap) && Gap.IsOpen(remark) ? newLine : "").Append(gap);
    }
}

/// <summary>A member of an object, or an item of a list. Its parts are in the order of the text.</summary>
internal sealed class Entry(Syntax value)
{
    public string Before { get; set; } = "";

    /// <summary>A member's name, as the config's reader takes it.</summary>
    public string Key { get; init; } = "";

    /// <summary>A member's name as it was typed, with all up to its value.</summary>
    public string Label { get; init; } = "";

    public Syntax Value { get; set; } = value;

    public string BeforeComma { get; set; } = "";

    /// <summary>The rest of its last line.</summary>
    public string Remark { get; set; } = "";

    /// <summary>For the entry that <see cref="Syntax.Parse"/> gave: the whole text.</summary>
    public string PrintAsFile(string newLine) => Before + Value.Print(newLine) + Remark;
}
