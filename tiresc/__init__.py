from tiresc_core.case.case import Case
