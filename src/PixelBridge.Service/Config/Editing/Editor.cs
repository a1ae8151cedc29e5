using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Editing;

/// <summary>
/// Changes the entries of one object or list as a careful hand would. No comment is ever lost: those of a value that goes stay
/// where it was.
/// </summary>
/// <param name="indent">That of the line with the opening bracket.</param>
internal sealed class Editor(Syntax parent, string indent, Style style)
{
    private List<Entry> Entries => parent.Entries;

    public Syntax Parent => parent;

    public Editor Inside(int index) => new(Entries[index].Value, IndentOf(index), style);

    /// <summary>That of the line where the entry starts.</summary>
    public string IndentOf(int index) => Gap.Indent(Entries[index].Before) ?? Gap.Indent(Entries[0].Before) ?? indent;

    public void Insert(int index, string key, ConfigNode value)
    {
        var model = parent.IsList && Entries.Count > 0 ? Entries[Math.Max(index - 1, 0)].Value : null;
        var entry = MakeRoom(index, key, wantsLine: parent.IsList && value.IsObject);
        entry.Value = Syntax.Parse(style.Write(value, IndentOf(index), model?.IsOnOneLine)).Value;
    }

    /// <summary>An object or list is changed entry by entry, so that what stays the same keeps its text.</summary>
    public void Replace(int index, ConfigNode value)
    {
        var old = Entries[index].Value;
        if ((old.IsObject && value.IsObject) || (old.IsList && value.IsList))
        {
            Inside(index).Become(value);
        }
        else if (FileText.Read(old.Print(style.NewLine)) is not { } was || (was.Kind, was.Text) != (value.Kind, value.Text))
        {
            Overwrite(index, style.Write(value, IndentOf(index)));
        }
    }

    /// <summary>Puts text in place of an entry's value.</summary>
    public void Overwrite(int index, string json)
    {
        var entry = Entries[index];
        entry.Before += Lines(Gap.CommentsIn(entry.Value.Print(style.NewLine)), IndentOf(index));
        entry.Value = Syntax.Parse(json).Value;
    }

    public void Remove(int index)
    {
        var (entry, isLast) = (Entries[index], index == Entries.Count - 1);
        var inside = entry.Label + entry.Value.Print(style.NewLine) + entry.BeforeComma + entry.Remark;
        var kept = entry.Before + Lines(Gap.CommentsIn(inside), IndentOf(index));
        var next = isLast ? parent.Tail : Entries[index + 1].Before;
        var gap =
            Gap.StartsLine(next) || (isLast && !Gap.IsOpen(Gap.TrimEnd(kept))) ? Gap.TrimEnd(kept) + next : kept + next.TrimStart(' ');
        Entries.RemoveAt(index);
        if (isLast)
        {
            parent.Tail = gap;
        }
        else
        {
            Entries[index].Before = gap;
        }
    }

    /// <summary>Adds an entry whose value is null for now, on a line of its own if its neighbours have theirs.</summary>
    public Entry MakeRoom(int index, string key, bool wantsLine)
    {
        var entry = new Entry(new Syntax("null")) { Key = key, Label = parent.IsObject ? style.Label(key) : "" };
        if (Entries.Count == 0)
        {
            var hasLines = Gap.Indent(parent.Tail) is not null;
            var padding = parent.IsObject ? " " : "";
            entry.Before = hasLines || wantsLine ? style.NewLine + indent + style.Step : padding;
            parent.Tail = hasLines ? parent.Tail : Gap.TrimEnd(parent.Tail) + (wantsLine ? style.NewLine + indent : padding);
            parent.HasTrailingComma = (hasLines || wantsLine) && style.TrailingCommas;
        }
        else if (!parent.IsOnOneLine || (index > 0 && Gap.StartsLine(Entries[index - 1].Before)))
        {
            entry.Before = style.NewLine + IndentOf(Math.Max(index - 1, 0));
        }
        else if (index == 0)
        {
            var first = Entries[0].Before;
            (entry.Before, Entries[0].Before) = (first[..^first.TrimStart().Length], " " + first.TrimStart());
        }
        else
        {
            entry.Before = " ";
        }

        Entries.Insert(index, entry);
        return entry;
    }

    private void Become(ConfigNode value)
    {
        var wanted = value.Children.Select((child, index) => (Name: parent.IsList ? $"{index}" : child.Key, Value: child)).ToArray();
        var unplaced = wanted.ToLookup(child => child.Name, child => child.Value, StringComparer.OrdinalIgnoreCase);
        var placed = new HashSet<ConfigNode>(ReferenceEqualityComparer.Instance);
        for (var index = Entries.Count - 1; index >= 0; index--)
        {
            if (unplaced[parent.IsList ? $"{index}" : Entries[index].Key].FirstOrDefault() is { } child && placed.Add(child))
            {
                Replace(index, child);
            }
            else
            {
                Remove(index);
            }
        }

        foreach (var child in value.Children.Where(child => !placed.Contains(child)))
        {
            Insert(Entries.Count, child.Key, child);
        }
    }

    private string Lines(IEnumerable<string> comments, string at) =>
        string.Concat(comments.Select(comment => comment + style.NewLine + at));
}
