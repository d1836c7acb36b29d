translations:
  issues:
    incompatible_recorder:
      title: SE Metering does not fit this version of the recorder
      description: >-
        Your meters run and are recorded as before, but SE Metering now neither corrects, checks nor imports statistics.
        A takeover or a giving back waits. Until you have updated it, leave each meter's scale as it is. What is missing: {missing}
  exceptions:
    correction_waits:
      message: >-
        The statistics cannot be written now. Check that the recorder is running and that the disk has room.
    not_recorded_yet:
      message: The recorder has not written that period yet. Try again in five minutes.
    statistic_changed:
      message: The statistic has been deleted, merged or given another unit, so nothing was changed.
    statistic_overwritten:
      message: >-
        These hours have been changed again since, so nothing was undone. If a later fix changed them, undo that one first.
