namespace PixelBridge.Service.Config.Reading;

/// <summary>The kinds of <see cref="Problem"/>, for programs that must tell them apart. The API sends these, so never change one.</summary>
internal static class ProblemCodes
{
    public const string UnreadableFile = "unreadable-file";
    public const string FileTooLarge = "file-too-large";
    public const string NotJson = "not-json";
    public const string UnknownKey = "unknown-key";
    public const string RepeatedKey = "repeated-key";
    public const string MissingKey = "missing-key";

    /// <summary>A value is wrong by itself, or it does not go with another value or with the board.</summary>
    public const string BadValue = "bad-value";

    /// <summary>More errors were found than are listed.</summary>
    public const string TooManyErrors = "too-many-errors";

    /// <summary>The service failed to start the config, and it keeps trying.</summary>
    public const string NotStarted = "not-started";

    /// <summary>The problem does not stop the config from running.</summary>
    public const string Warning = "warning";
}
