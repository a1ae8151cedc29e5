using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Editing;

/// <summary>
/// Changes the entries of one object or list, and lays them out as their neighbours are. It never loses a comment: when a value is
/// removed or overwritten, the comments inside it stay where the value was.
/// </summary>
/// <param name="indent">The indentation of the line that has the opening bracket.</param>
internal sealed class ContainerEditor(SyntaxValue container, string indent, FileStyle style)
{
    public SyntaxValue Container => container;

    private List<SyntaxEntry> Entries => container.Entries;

    /// <summary>Gives an editor for the value of one entry.</summary>
    public ContainerEditor EditorInside(int index) => new(Entries[index].Value, IndentOf(index), style);

    /// <summary>The indentation of the line on which the entry starts.</summary>
    public string IndentOf(int index) =>
        Trivia.LastIndent(Entries[index].LeadingTrivia) ?? Trivia.LastIndent(Entries[0].LeadingTrivia) ?? indent;

    /// <param name="key">The new member's name. A list does not use it.</param>
    public void Insert(int index, string key, ConfigNode value)
    {
        var layout = ValueLayout.BySize;
        if (container.IsList && Entries.Count > 0)
        {
            var neighbour = Entries[Math.Max(index - 1, 0)].Value;
            layout = neighbour.IsOnOneLine ? ValueLayout.OneLine : ValueLayout.SeveralLines;
        }

        var entry = InsertPlaceholder(index, key, value.IsObject);
        var json = style.Write(value, IndentOf(index), layout);
        entry.Value = SyntaxParser.Parse(json).Value;
    }

    /// <summary>An object or list is changed entry by entry, so that whatever stays the same keeps its text.</summary>
    public void Replace(int index, ConfigNode value)
    {
        var old = Entries[index].Value;
        if ((old.IsObject && value.IsObject) || (old.IsList && value.IsList))
        {
            EditorInside(index).ReplaceEntries(value);
            return;
        }

        var oldValue = SyntaxParser.ReadAsConfig(old.Print(style.NewLine));
        var isUnchanged = oldValue is not null && oldValue.Kind == value.Kind && oldValue.Text == value.Text;
        if (!isUnchanged)
        {
            Overwrite(index, style.Write(value, IndentOf(index)));
        }
    }

    /// <summary>Puts text in place of an entry's value.</summary>
    public void Overwrite(int index, string json)
    {
        var entry = Entries[index];
        entry.LeadingTrivia += CommentsAsLines(entry.Value.Print(style.NewLine), IndentOf(index));
        entry.Value = SyntaxParser.Parse(json).Value;
    }

    public void Remove(int index)
    {
        var entry = Entries[index];
        var removedText = entry.Label + entry.Value.Print(style.NewLine) + entry.TriviaBeforeComma + entry.TrailingTrivia;
        var keptTrivia = entry.LeadingTrivia + CommentsAsLines(removedText, IndentOf(index));
        Entries.RemoveAt(index);
        if (index < Entries.Count)
        {
            var next = Entries[index];
            next.LeadingTrivia = JoinTrivia(keptTrivia, next.LeadingTrivia);
        }
        else if (Trivia.EndsInLineComment(Trivia.TrimEnd(keptTrivia)))
        {
            // The line end after the comment has to stay, or the comment would swallow the closing bracket.
            container.ClosingTrivia = JoinTrivia(keptTrivia, container.ClosingTrivia);
        }
        else
        {
            container.ClosingTrivia = Trivia.TrimEnd(keptTrivia) + container.ClosingTrivia;
        }
    }

    /// <summary>Adds an entry whose value is null for now. It gets a line of its own if its neighbours have theirs.</summary>
    /// <param name="isForObject">Whether the value will be an object. The first object in an empty list starts a new line.</param>
    public SyntaxEntry InsertPlaceholder(int index, string key, bool isForObject)
    {
        var entry = new SyntaxEntry(new SyntaxValue("null")) { Key = key, Label = container.IsObject ? style.Label(key) : "" };
        var previousStartsLine = index > 0 && Trivia.StartsWithLineEnd(Entries[index - 1].LeadingTrivia);
        if (Entries.Count == 0)
        {
            LayOutOnlyEntry(entry, wantsOwnLine: container.IsList && isForObject);
        }
        else if (!container.IsOnOneLine || previousStartsLine)
        {
            entry.LeadingTrivia = style.NewLine + IndentOf(Math.Max(index - 1, 0));
        }
        else if (index == 0)
        {
            // The new entry takes the space after the opening bracket, and the old first entry keeps its comments.
            var oldFirst = Entries[0];
            var comments = oldFirst.LeadingTrivia.TrimStart();
            entry.LeadingTrivia = oldFirst.LeadingTrivia[..^comments.Length];
            oldFirst.LeadingTrivia = " " + comments;
        }
        else
        {
            entry.LeadingTrivia = " ";
        }

        Entries.Insert(index, entry);
        return entry;
    }

    /// <summary>Joins the trivia from both sides of a removed entry, without leaving an empty line or a double space.</summary>
    private static string JoinTrivia(string before, string after) =>
        Trivia.StartsWithLineEnd(after) ? Trivia.TrimEnd(before) + after : before + after.TrimStart(' ');

    private void LayOutOnlyEntry(SyntaxEntry entry, bool wantsOwnLine)
    {
        var bracketsAreOnOneLine = Trivia.LastIndent(container.ClosingTrivia) is null;
        if (bracketsAreOnOneLine && !wantsOwnLine)
        {
            var padding = container.IsObject ? " " : "";
            entry.LeadingTrivia = padding;
            container.ClosingTrivia = Trivia.TrimEnd(container.ClosingTrivia) + padding;
            container.HasTrailingComma = false;
            return;
        }

        entry.LeadingTrivia = style.NewLine + indent + style.IndentStep;
        container.HasTrailingComma = style.UsesTrailingCommas;
        if (bracketsAreOnOneLine)
        {
            container.ClosingTrivia = Trivia.TrimEnd(container.ClosingTrivia) + style.NewLine + indent;
        }
    }

    /// <summary>Makes the entries equal to the new value's children. Members are matched by key, and items by position.</summary>
    private void ReplaceEntries(ConfigNode value)
    {
        var membersByKey = value.Children.ToLookup(child => child.Key, StringComparer.OrdinalIgnoreCase);
        var used = new HashSet<ConfigNode>(ReferenceEqualityComparer.Instance);
        for (var index = Entries.Count - 1; index >= 0; index--)
        {
            var match = container.IsList ? value.Children.ElementAtOrDefault(index) : membersByKey[Entries[index].Key].FirstOrDefault();
            if (match is null || used.Contains(match))
            {
                Remove(index);
            }
            else
            {
                used.Add(match);
                Replace(index, match);
            }
        }

        foreach (var child in value.Children.Where(child => !used.Contains(child)))
        {
            Insert(Entries.Count, child.Key, child);
        }
    }

    /// <summary>Picks the comments out of some JSON, and ends each with a new line of this indentation.</summary>
    private string CommentsAsLines(string json, string lineIndent) =>
        string.Concat(Trivia.CommentsIn(json).Select(comment => comment + style.NewLine + lineIndent));
}
