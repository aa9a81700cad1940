package com.example.helpdesk;

import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

@RestController
class HelpdeskController {

    private final Helpdesk helpdesk;

    HelpdeskController(Helpdesk helpdesk) {
        this.helpdesk = helpdesk;
    }

    @PostMapping("/comments")
    String comment(@RequestBody Issue.Comment command) {
        return helpdesk.comment(command);
    }
}
