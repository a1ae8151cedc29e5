using System.Globalization;
using System.Text.Json;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>
/// Carries out a JSON Patch (RFC 6902) on a config's text, and keeps the comments and layout. It knows JSON, but it does not know
/// which keys a config may have.
/// </summary>
internal sealed class JsonPatch
{
    private readonly FileStyle _style;

    /// <summary>Edits an invented list whose only item is the whole config, so that the path "" needs no special case.</summary>
    private readonly ContainerEditor _rootEditor;

    /// <summary>Each copy can double the config, so without this budget a short JSON Patch could fill the memory.</summary>
    private int _charactersLeftToRead = 2 * Limits.FileBytes;

    private JsonPatch(SyntaxEntry root, FileStyle style)
    {
        _style = style;
        var rootList = new SyntaxValue("[") { Entries = { root } };
        _rootEditor = new ContainerEditor(rootList, indent: "", style);
    }

    /// <param name="file">The config file's bytes, or null if there is no file.</param>
    /// <exception cref="JsonPatchException">One operation cannot be done, and so none is.</exception>
    public static byte[] Apply(byte[]? file, IEnumerable<JsonPatchOperation> operations)
    {
        var problems = new Problems();
        if (file is null || file.Length > Limits.FileBytes || ConfigParser.Parse(ConfigText.Decode(file), problems) is null)
        {
            throw new JsonPatchException(
                "The config file is missing, too large or not JSON, so no value in it can be changed. Mend its text, or revert it.",
                problems.Errors
            );
        }

        var encoding = ConfigText.EncodingOf(file);
        var text = LosslessText.Decode(file, encoding);
        var root = SyntaxParser.Parse(text);
        var style = FileStyle.Of(text, encoding, root.Value);
        var jsonPatch = new JsonPatch(root, style);
        foreach (var (index, operation) in operations.Index())
        {
            try
            {
                jsonPatch.CarryOut(operation);
            }
            catch (JsonPatchException error)
            {
                throw new JsonPatchException($"Nothing was changed, because of operation {index + 1} ({operation.Op}): {error.Message}");
            }
        }

        return LosslessText.Encode(root.PrintAsFile(style.NewLine), encoding);
    }

    /// <summary>Compares two values by section 4.6 of RFC 6902, except that the letter case of keys does not matter.</summary>
    private static bool AreEqual(ConfigNode one, ConfigNode other)
    {
        if (one.Kind != other.Kind || one.Children.Count != other.Children.Count)
        {
            return false;
        }

        if (one.Kind == JsonTokenType.Number)
        {
            return double.Parse(one.Text, CultureInfo.InvariantCulture) == double.Parse(other.Text, CultureInfo.InvariantCulture);
        }

        var pairs = ChildrenByKey(one).Zip(ChildrenByKey(other));
        return one.Text == other.Text && pairs.All(pair => pair.First.HasKey(pair.Second.Key) && AreEqual(pair.First, pair.Second));
    }

    /// <summary>The items of a list all have the empty key, so they keep their order.</summary>
    private static IEnumerable<ConfigNode> ChildrenByKey(ConfigNode node) =>
        node.Children.OrderBy(child => child.Key, StringComparer.OrdinalIgnoreCase);

    private static bool IsSamePath(IEnumerable<string> one, IEnumerable<string> other) =>
        one.SequenceEqual(other, StringComparer.OrdinalIgnoreCase);

    /// <returns>The index that the name stands for, which is the entries' count for a new one at the end. Null if it has none.</returns>
    private static int? IndexOf(string name, SyntaxValue container)
    {
        if (container.IsObject)
        {
            var index = container.Entries.FindIndex(entry => entry.HasKey(name));
            return index >= 0 ? index : container.Entries.Count;
        }

        if (!container.IsList)
        {
            return null;
        }

        if (name == "-")
        {
            return container.Entries.Count;
        }

        // RFC 6901 allows no sign and no leading zero.
        var isNumber = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        return isNumber && name == $"{number}" ? number : null;
    }

    private static JsonPatchException NotFound(string[] path, SyntaxValue container)
    {
        var hint = container switch
        {
            { IsObject: true } => "Add it first.",
            { IsList: true } => $"The list has {Words.Count(container.Entries.Count, "item")}, counted from 0.",
            _ => $"{JsonPatchOperation.QuotePath(path[..^1])} is neither an object nor a list.",
        };
        return new JsonPatchException($"the file has no {JsonPatchOperation.QuotePath(path)}. {hint}");
    }

    private void CarryOut(JsonPatchOperation operation)
    {
        switch (operation.Op)
        {
            case "add":
                Add(operation.Path, operation.Value!);
                break;
            case "remove":
                Remove(operation.Path);
                break;
            case "replace":
                Replace(operation.Path, operation.Value!);
                break;
            case "move":
                Move(operation.From!, operation.Path);
                break;
            case "copy":
                Add(operation.Path, Read(Find(operation.From!)));
                break;
            case "test":
                Test(operation.Path, operation.Value!);
                break;
        }
    }

    private void Add(string[] path, ConfigNode value)
    {
        var target = Find(path, mayBeNew: true);
        if (target.IsNew)
        {
            target.Editor.Insert(target.Index, path[^1], value);
        }
        else
        {
            target.Editor.Replace(target.Index, value);
        }
    }

    private void Remove(string[] path)
    {
        if (path.Length == 0)
        {
            throw new JsonPatchException("the whole config cannot be removed.");
        }

        var target = Find(path);
        target.Editor.Remove(target.Index);
    }

    private void Replace(string[] path, ConfigNode value)
    {
        var target = Find(path);
        target.Editor.Replace(target.Index, value);
    }

    private void Test(string[] path, ConfigNode expected)
    {
        var found = Read(Find(path));
        if (!AreEqual(found, expected))
        {
            throw new JsonPatchException($"{JsonPatchOperation.QuotePath(path)} is {found.Description}, which is not the value given.");
        }
    }

    /// <summary>The value keeps its text. An item that moves within its list also takes along the comments above and beside it.</summary>
    private void Move(string[] from, string[] path)
    {
        var source = Find(from);
        if (IsSamePath(from, path))
        {
            return;
        }

        if (IsSamePath(from, path.Take(from.Length)))
        {
            throw new JsonPatchException($"{JsonPatchOperation.QuotePath(from)} cannot be moved into itself.");
        }

        var entry = source.Entry;
        var isObject = Read(source).IsObject;
        var oldIndent = source.Editor.IndentOf(source.Index);
        var json = entry.Value.Print(_style.NewLine);
        var commentsAbove = "";
        var commentBeside = "";
        if (source.Editor.Container.IsList && IsSamePath(from[..^1], path.SkipLast(1)))
        {
            commentsAbove = entry.LeadingTrivia.TrimStart();
            commentBeside = entry.TrailingTrivia;
            entry.LeadingTrivia = entry.LeadingTrivia[..^commentsAbove.Length];
            entry.TrailingTrivia = "";
        }

        // A removal leaves the value's comments behind. These ones travel in its text, so the value is emptied first.
        entry.Value = new SyntaxValue("null");
        source.Editor.Remove(source.Index);

        var target = Find(path, mayBeNew: true);
        if (target.IsNew)
        {
            var newEntry = target.Editor.InsertPlaceholder(target.Index, path[^1], isObject);
            newEntry.LeadingTrivia += commentsAbove;
            newEntry.TrailingTrivia = commentBeside;
        }

        var newIndent = target.Editor.IndentOf(target.Index);
        target.Editor.Overwrite(target.Index, Trivia.Reindent(json, oldIndent, newIndent));
    }

    private ConfigNode Read(Location location)
    {
        var json = location.Entry.Value.Print(_style.NewLine);
        _charactersLeftToRead -= json.Length;
        if (_charactersLeftToRead < 0)
        {
            throw new JsonPatchException("the patch copies, moves and tests more than the limit of 2 MB.");
        }

        return SyntaxParser.ReadAsConfig(json) ?? throw new JsonPatchException("brackets are nested deeper than any setting needs.");
    }

    /// <param name="mayBeNew">The path's last name may be a new key, or a place between the items of a list.</param>
    private Location Find(string[] path, bool mayBeNew = false)
    {
        var location = new Location(_rootEditor, Index: 0, IsNew: false);
        foreach (var (depth, name) in path.Index())
        {
            var editor = location.Editor.EditorInside(location.Index);
            var container = editor.Container;
            var count = container.Entries.Count;
            var isAdding = mayBeNew && depth == path.Length - 1;
            var highestIndex = isAdding ? count : count - 1;
            if (IndexOf(name, container) is not { } index || index > highestIndex)
            {
                throw NotFound(path[..(depth + 1)], container);
            }

            // Adding to a list always inserts an item. Adding a key that an object already has replaces its value.
            var isNew = isAdding && (container.IsList || index == count);
            location = new Location(editor, index, isNew);
        }

        return location;
    }

    /// <summary>An entry of an object or list, or the place where a new one is to go.</summary>
    private sealed record Location(ContainerEditor Editor, int Index, bool IsNew)
    {
        public SyntaxEntry Entry => Editor.Container.Entries[Index];
    }
}
