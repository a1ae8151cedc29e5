// Some of these tests count allocated bytes, and a garbage collection that another test causes can show in the count.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
